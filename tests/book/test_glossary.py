"""Which words of a lecturer's chapter are linked to the glossary."""

import pytest
from bs4 import BeautifulSoup

from tests.book.small import HEAD, cell

GLOSSARY = """# Glossary

```{glossary}
Odds
  Cases over non-cases, $p/(1-p)$.

Odds ratio
OR
  One odds over another.

Cohort study
  It follows people.

Berkson's fallacy
  A bias of hospitals.

Risk
  Cases over everyone.

Collider
  A common effect.
```
"""
NOT_PROSE = """## A collider

`collider`, [collider](../index.md), non-collider and colliderscope.

A **collider** is defined here, so this collider needs no link.

**1.** Is this a collider?

:::{dropdown} Answer
It is a collider.
:::

:::{question}
What is a collider?

- [x] A collider.
  - It is a collider.
- [ ] No.
  - No.
:::

```{exercise} Find it
Find the collider.
```

| collider |
|---|
| collider |

"""
PROSE = """This or that is at odds with the risk in cohort
studies. Berkson's fallacy bends odds ratios, and so the OR, but not the odds. Odds again.
"""


def links(book, name="01-one"):
    article = BeautifulSoup(book.page(name), "html.parser").article
    found = article.select("a[href*='glossary.html#term-']")
    return [(" ".join(x.get_text().split()), x["href"].partition("#term-")[2]) for x in found]


@pytest.fixture
def glossary(book):
    return book.write(GLOSSARY, "glossary.md")


def test_first_uses_in_prose_are_linked_and_follow_the_glossary(book, glossary):
    book.write("# Two\n\nThe {term}`odds ratio`, or {term}`OR`.\n", "02-two.md")
    built = book.build(cell("1") + NOT_PROSE + PROSE)
    assert built.returncode == 0, built.stdout
    assert "Executing notebook" in built.stdout
    assert links(book) == [
        ("cohort studies", "Cohort-study"),
        ("Berkson’s fallacy", "Berkson-s-fallacy"),
        ("odds ratios", "Odds-ratio"),
        ("odds", "Odds"),
    ]
    assert links(book, "02-two") == [("odds ratio", "Odds-ratio"), ("OR", "OR")]
    # It has no mathematics of its own, but a definition has.
    assert "tex-chtml.js" in book.page("02-two")
    assert "One odds over another" not in book.page()

    changed = GLOSSARY.replace("Cohort study", "Cohort").replace("One odds over", "An odds over")
    glossary.write_text(changed, "utf-8")
    built = book.build()
    assert built.returncode == 0
    assert "Executing notebook" not in built.stdout
    assert links(book)[0] == ("cohort", "Cohort")
    script = book.folder / "_build/html/_static/definitions/chapters/glossary.js"
    assert "An odds over another" in script.read_text("utf-8")

    glossary.write_text("# Glossary\n", "utf-8")
    assert book.build().returncode == 0
    assert links(book) == []
    assert "glossary.js" not in book.page()


def test_a_lecturer_may_define_a_term_again(book):
    book.write(HEAD + "```{glossary}\nOdds\n  Mine.\n```\n")
    (book.folder / "index.md").write_text(GLOSSARY, "utf-8")
    built = book.build()
    assert "duplicate term" in built.stdout
    assert built.returncode == 0
