"""Recipients with the names that offices have."""

import random

WORDS = (
    "Meier,", "Anna", "Müller,", "Jörg", "(Gesundheitsamt", "des Landkreises)", "Équipe", "Dr.", "O'Neil;", "Süd:",
    "[extern]", "a@b.example", "<Stab>", "A\\B", "保健所", "Отдел", "Infektionsschutz und Hygiene,", "?=", "_",
)  # fmt: skip


def address_lists(count):
    """Lists of names and addresses. Every other list has only plain letters."""
    draw = random.Random(1)
    for number in range(count):
        words = [word for word in WORDS if number % 2 or word.isascii()]
        yield [
            (" ".join(draw.choices(words, k=draw.randint(0, 12))), f"{'o' * draw.randint(1, 40)}+{n}@example.org")
            for n in range(draw.randint(3, 8))
        ]


def typed(people):
    return [f'"{name}" <{address}>' for name, address in people]
