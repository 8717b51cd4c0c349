"""Made-up catalogues, compiled and loaded as real ones are."""

import gettext
import io

import pytest
from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo

from vaxloc.text import speaking


@pytest.fixture
def translated():
    """`with translated("de", {English: translation}):`, where a plural has a tuple on both sides."""

    def speak(locale, translations):
        catalogue, compiled = Catalog(locale, fuzzy=False), io.BytesIO()
        for text, translation in translations.items():
            catalogue.add(text, translation)
        write_mo(compiled, catalogue)
        compiled.seek(0)
        return speaking(locale_name=locale, catalogue=gettext.GNUTranslations(compiled))

    return speak
