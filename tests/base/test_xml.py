"""XML from other people's files: no entity may be expanded, and no other file read."""

import pytest

from vaxloc.base.xml import XmlError, parse_xml, stream_xml

NESTED = '<!ENTITY e0 "text">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(6))
READERS = {
    "whole": parse_xml,
    "streamed": lambda xml: next(stream_xml(xml, ["c"])),
    "streamed, with no such tag": lambda xml: list(stream_xml(xml, ["absent"])),
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "document",
    [
        '<!DOCTYPE a [<!ENTITY e "text">]><a><c>&e;</c></a>',
        '<!DOCTYPE a [<!ENTITY e "text">]><a><c v="&e;"/></a>',
        f"<!DOCTYPE a [{NESTED}]><a><c>&e6;</c></a>",
        f'<!DOCTYPE a [{NESTED}]><a><c v="&e6;"/></a>',
        '<!DOCTYPE a [<!ENTITY e SYSTEM "OTHER_FILE">]><a><c>&e;</c></a>',
        '<!DOCTYPE a SYSTEM "OTHER_FILE"><a><c/></a>',
    ],
    ids=["text", "attribute", "nested", "nested in an attribute", "a file as entity", "a file as type"],
)
def test_a_document_type_is_refused_before_any_element_is_given(tmp_path, reader, encoding, document):
    (other := tmp_path / "other.txt").write_text("private")
    with pytest.raises(XmlError) as raised:
        READERS[reader](document.replace("OTHER_FILE", other.as_uri()).encode(encoding))
    assert "private" not in str(raised.value)


def test_the_standard_entities_are_read_and_comments_split_no_text():
    xml = b"<a><c>R&amp;<!-- note -->D &#233;</c></a>"
    assert parse_xml(xml)[0].text == "R&D é"
    assert [element.text for event, element in stream_xml(xml, ["c"]) if event == "end"] == ["R&D é"]
