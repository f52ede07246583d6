"""Chooses what goes on the slides, and puts all of the prose in their notes.

Each table, figure, displayed formula, explorer and question has a slide. The sentences that lead
into a table or a formula, and those that follow it, go with it. Between those slides come the
section's points: its lists, its printed results, and the sentences with a sum or words in bold.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

from docutils.nodes import make_id

from epitools.book.slides import _maths
from epitools.book.slides._blocks import (
    Block,
    Callout,
    Exercise,
    Explorer,
    Figure,
    Formula,
    Heading,
    Paragraph,
    Question,
    Results,
    Slide,
    Table,
    indented,
)
from epitools.book.slides._text import Text, cut, joined, plain, sentences, styled, written

# About how many characters of a paragraph go beside a table, make a point, and go beside a formula.
_BRIEF, _POINT, _AROUND_A_FORMULA = 230, 330, 380
_LOOKS_BACK = re.compile(r"(This|That|These|Those|It|Its|They|Their|Such|So|Both|Then|But|Here)\b")
_LOOKS_AHEAD = re.compile(
    r"^(Here|And here) (is|are|it is|they are)\b[^=]*$|\b(is this|are these|as follows)\.$"
)
_SUM = re.compile(r"\d[)²%]* ?[×÷/+−] ?[(√]*\d.* = −?\d")
_NUMBERED = re.compile(r"(\d+)\. +")


def _is_prose(block: Block | None) -> bool:
    return isinstance(block, Paragraph) and not block.marker and not block.level


def _is_code(sentence: Text) -> bool:
    return any(span.code for span in sentence)


def _with_sums(said: list[Text]) -> list[int]:
    """The places of the sentences that work something out, as in "12/40 = 0.3"."""
    return [k for k, x in enumerate(said) if _SUM.search(plain(x))]


def _with_numbers(said: list[Text]) -> list[int]:
    """The places of the sentences that have a digit outside their symbols."""
    words = ("".join(span.text for span in x if not span.maths) for x in said)
    return [k for k, x in enumerate(words) if re.search(r"\d", x)]


def _is_headed(block: Block | None) -> bool:
    """Whether this is a paragraph whose first sentence is all in bold."""
    said = sentences(block.text) if isinstance(block, Paragraph) else []
    return bool(said) and all(span.bold or span.maths for span in said[0]) and said[0][0].bold


def _length(texts: Iterable[Text]) -> int:
    return len(plain(joined(texts)))


def _brief(candidates: Iterable[Text], limit: int = _BRIEF) -> list[Text]:
    """The first of these sentences, and as many more as are brief, up to one that names code."""
    taken: list[Text] = []
    for sentence in takewhile(lambda x: not _is_code(x), candidates):
        if taken and _length([*taken, sentence]) > limit:
            break
        taken.append(sentence)
    return taken


def _start(said: list[Text], limit: int = _BRIEF) -> list[Text]:
    """A paragraph's first sentences. The last is its conclusion, so it is not left out alone."""
    taken = _brief(said, limit)
    return said if len(taken) == len(said) - 1 and not _is_code(said[-1]) else taken


def _stressed(said: list[Text]) -> Text:
    """The sentences that have a sum or words in bold, with the rest if those are few."""
    said = [x for x in said if not _is_code(x)]
    marked = [k for k, x in enumerate(said) if any(span.bold for span in x)] + _with_sums(said)
    # Half of a warning can say the opposite of the whole, so a headed paragraph is never cut.
    if marked and (_length(said) <= _POINT or _is_headed(Paragraph(said[0]))):
        return joined(said)
    chosen = {*marked, *(k - 1 for k in marked if k and _LOOKS_BACK.match(plain(said[k])))}
    for k in reversed(range(min(chosen, default=0))):  # What goes before gives them their sense.
        if _length(said[x] for x in {k, *chosen}) > _POINT:
            break
        chosen.add(k)
    return joined(said[k] for k in sorted(chosen))


def _ends_with(text: Text, stops: str) -> bool:
    return plain(text).rstrip('”"’)').endswith(tuple(stops))


def _lead(said: list[Text], limit: int) -> list[Text]:
    """The last of these sentences, and more of them if those would start by looking back."""
    said = [x for x in said if not _is_code(x)]
    if _length(said) <= max(limit, _POINT):
        return said
    start = len(said) - len(_brief(reversed(said), limit))
    while start and _LOOKS_BACK.match(plain(said[start])) and _length(said[start:]) < _POINT:
        start -= 1
    return said[start:]


def _turn(said: list[Text], following: Block | None) -> int:
    """Which sentence turns from the block before a paragraph to the block after it."""
    if isinstance(following, Formula):
        last = len(said) - 1
        start = last if following.number else next(iter(_with_numbers(said)), last)
        start = max(start, len(said) - len(_lead(said, _AROUND_A_FORMULA)))
        bare = start == last and len(plain(said[last]).split()) < 3  # Such as "So".
        return max(start - 1, 0) if bare else start
    ahead = [k for k, x in enumerate(said) if _LOOKS_AHEAD.search(plain(x))]
    if ahead:
        return ahead[-1]
    # The last sentence leads in, unless it goes on with what came before it.
    end = plain(said[-1])
    concludes = end[:1].islower() or _with_sums(said[-1:]) or _LOOKS_BACK.match(end)
    return len(said) if concludes and _ends_with(said[-1], ".?!") else len(said) - 1


def _shared(text: Text, previous: Block | None, following: Block | None) -> tuple[Text, Text, Text]:
    """A paragraph's comment on the block before it, its own point, and its lead into the next."""
    said, headed = sentences(text), _is_headed(Paragraph(text))
    listed = isinstance(following, Paragraph) and (
        not _is_prose(following) or _is_headed(following)
    )
    leads = isinstance(following, Formula | Table | Results) or (listed and not headed)
    turn = _turn(said, following) if leads else len(said)
    comment, lead = list[Text](), list[Text]()
    # The words about a formula define its symbols, so they come first, and may be longer.
    if isinstance(previous, Formula):
        comment = _start(said[:turn], _AROUND_A_FORMULA)
    elif isinstance(previous, Table | Results) and not isinstance(following, Formula):
        keeps_last = leads and not isinstance(following, Results)
        about = said[: min(turn, len(said) - 1) if keeps_last else turn]
        comment = [] if headed else _start(about, _POINT if _with_sums(about) else _BRIEF)
    said = said[len(comment) :]
    if leads:
        lead = _lead(said, _BRIEF if isinstance(following, Table) else _AROUND_A_FORMULA)
    return joined(comment), _stressed([x for x in said if x not in lead]), joined(lead)


def _with_its_subject(lead: Text, before: Text) -> Text:
    """A lead that starts by looking back, after the end of the paragraph that it looks back to."""
    if not _LOOKS_BACK.match(plain(lead)) or _LOOKS_AHEAD.match(plain(lead)):
        return lead
    longer = joined([*_lead(sentences(before), _BRIEF), lead])
    return longer if _length([longer]) <= 2 * _BRIEF else lead


def _with_symbols(lead: Text, earlier: list[Paragraph]) -> Text:
    """A formula's lead, after the first words that use symbols, since those will define them."""
    first = next((x.text for x in earlier if any(span.maths for span in x.text)), ())
    fits = _length([first, lead]) <= _AROUND_A_FORMULA
    return joined([first, lead]) if fits and plain(first) not in plain(lead) else lead


def _spoken(block: Block) -> list[Text]:
    """A block as lines of the speaker's notes."""
    if isinstance(block, Paragraph):
        marks = {"": "", "bullet": "•"}
        return [joined([written(marks.get(block.marker, f"{block.number}.")), block.text])]
    if isinstance(block, Formula):
        return [joined([_maths.line(block.latex), written(block.number)], "   ")]
    if isinstance(block, Callout):
        return [styled(block.title, bold=True), *(x for y in block.blocks for x in _spoken(y))]
    return []


def _unboxed(blocks: list[Block]) -> list[Block]:
    """The blocks, with each open admonition as a point and then its contents."""
    flat: list[Block] = []
    for block in blocks:
        if not isinstance(block, Callout) or block.kind != "open":
            flat.append(block)
            continue
        flat.append(Paragraph(styled(block.title, bold=True), "bullet"))
        flat += map(indented, _unboxed(block.blocks))
    return flat


class _Section:
    """The slides of one section. ``points`` and ``notes`` wait for the next slide.

    ``fuller`` has their whole paragraphs, among the first sentences of those that gave none. It
    is for a slide that would otherwise be too bare to follow.
    """

    def __init__(self, title: Text, link: Text, counts: Counter[str]) -> None:
        self.title, self.link, self.counts = title, link, counts
        self.slides: list[Slide] = []
        self.points: list[Paragraph] = []
        self.fuller: list[Paragraph] = []
        self.notes: list[Text] = []
        self.lead: Text = ()

    def read(self, blocks: list[Block]) -> list[Slide]:
        waiting, previous = _unboxed(blocks), None
        while waiting:
            block = waiting.pop(0)
            if isinstance(block, Explorer):
                tasks = [*takewhile(lambda x: isinstance(x, Paragraph | Callout), waiting)]
                del waiting[: len(tasks)]
                self._explorer(block, tasks)
            elif isinstance(block, Paragraph) and _is_prose(block):
                self._prose(block, previous, waiting[0] if waiting else None)
            elif isinstance(block, Formula) and self._goes_beneath(block):
                self._working(block)
            else:
                self._block(block)
            previous = block
        if not self.slides and not self.points:
            self.points = self.fuller
        self._flush()
        if self.notes and not self.slides:
            self.slides.append(Slide(self.title))
        if self.notes:
            self.slides[-1].notes += self.notes
        return self.slides

    def _add(self, slide: Slide) -> None:
        slide.notes, self.notes = self.notes + slide.notes, []
        self.slides.append(slide)

    def _flush(self) -> None:
        """Put the points that are waiting on a slide: under the last exhibit, if they are few."""
        last = self.slides[-1] if self.slides else Slide(())
        few = _length(x.text for x in last.body + self.points) <= 2 * _BRIEF
        printed = any(x.level for x in self.points)  # It would seem to come from the table.
        if self.points and few and not printed and isinstance(last.exhibit, Table | Formula):
            last.body += self.points
            last.notes, self.notes = last.notes + self.notes, []
        elif self.points:
            bare = _length(x.text for x in self.points) < _POINT
            fits = _length(x.text for x in self.fuller) < 3 * _BRIEF
            self._add(Slide(self.title, self.fuller if bare and fits else self.points))
        self.points, self.fuller = [], []

    def _say(self, *points: Paragraph) -> None:
        self.points += points
        self.fuller += points

    def _prose(self, block: Paragraph, previous: Block | None, following: Block | None) -> None:
        introduction = [Paragraph(self.lead)] if self.lead else []
        comment, point, self.lead = _shared(block.text, previous, following)
        if comment and isinstance(previous, Results):
            self._say(Paragraph(comment))
        elif comment:
            self.slides[-1].body.append(Paragraph(comment))
        if point:
            said = Paragraph(point, "bullet" if _is_headed(block) else "")
            self._say(*introduction, said)
            if not comment and not self.lead:
                whole = (x for x in sentences(block.text) if not _is_code(x))
                self.fuller[-1] = replace(said, text=joined(whole))
        elif not comment and not self.lead:
            start = joined(_start(sentences(block.text)))
            self.fuller += [Paragraph(start)] if start else []
        if comment and not isinstance(previous, Results):
            self.slides[-1].notes.append(block.text)
            return
        if self.fuller and not self.points:
            self._set_the_scene(block, previous, following)
        if not point and isinstance(following, Formula | Table | Figure):
            self._flush()
            if self.slides and self.slides[-1].exhibit:  # It is still up while those are said.
                self.slides[-1].notes += self.notes
                self.notes = []
        self.notes.append(block.text)

    def _set_the_scene(
        self, block: Paragraph, previous: Block | None, following: Block | None
    ) -> None:
        """Bring back the words that a lead needs, from the paragraphs that were passed over."""
        if not self.slides and isinstance(following, Formula | Table):  # The section's opening.
            longer = joined([*(x.text for x in self.fuller), self.lead])
            if _length([longer]) <= _AROUND_A_FORMULA:
                self.lead = longer
            else:
                self.points = self.fuller[:2]
            return
        if isinstance(previous, Paragraph) and plain(self.lead) == plain(block.text):
            self.lead = _with_its_subject(self.lead, previous.text)
        if isinstance(following, Formula):
            self.lead = _with_symbols(self.lead, self.fuller)

    def _goes_beneath(self, formula: Formula) -> bool:
        """Whether this is a short working, with room under the key formula that it follows."""
        last = self.slides[-1] if self.slides else Slide(())
        if self.points or not isinstance(last.exhibit, Formula) or not last.exhibit.number:
            return False
        if formula.number or "\\\\" in formula.latex:
            return False
        line = _maths.line(formula.latex)
        words = [last.lead, *(x.text for x in last.body), self.lead, line]
        return bool(_with_sums([line])) and _length(words) <= 2 * _BRIEF

    def _working(self, formula: Formula) -> None:
        last = self.slides[-1]
        last.body.append(Paragraph(joined([self.lead, _maths.line(formula.latex)])))
        last.notes += self.notes + _spoken(formula)
        self.lead, self.notes = (), []

    def _block(self, block: Block) -> None:
        lead, self.lead = self.lead, ()
        introduction = [Paragraph(lead)] if lead else []
        if isinstance(block, Formula | Table | Figure):
            self._flush()
            slide = Slide(self.title, exhibit=block, lead=lead)
            if isinstance(block, Table):
                slide.body = [*block.below]
            elif isinstance(block, Figure):
                slide.body = [Paragraph(block.caption)] if block.caption else []
                slide.exhibit = replace(block, caption=())
                slide.notes = [written(f"The figure in words: {block.alt}")] if block.alt else []
            self._add(slide)
        elif isinstance(block, Results):
            lines = [replace(x, level=1 if lead else 0) for x in block.lines]
            self._say(*introduction, *lines)
        elif isinstance(block, Paragraph):
            self._say(*introduction, block)
        elif isinstance(block, Exercise):
            self._say(Paragraph(block.title, "bullet"))
        elif isinstance(block, Question):
            self._flush()
            self._question(block)
        self.notes += [] if isinstance(block, Formula) else _spoken(block)

    def _question(self, question: Question) -> None:
        self.counts[question.kind] += 1
        name = f"{question.kind} {self.counts[question.kind]}"
        if self.slides:  # The prose so far belongs to the slide before.
            self.slides[-1].notes += self.notes
            self.notes = []
        stem = []
        for block in _unboxed(question.stem):
            if isinstance(block, Table | Figure):
                self._add(Slide(written(name), exhibit=block))
            elif isinstance(block, Formula):
                stem.append(Paragraph(_maths.line(block.latex), level=1))
            elif isinstance(block, Paragraph):
                stem.append(block)
        answer = [x.text for x in question.answer]
        self._add(Slide(written(name), stem + question.choices, notes=answer))
        asked = [x.text for x in stem]
        lead = joined(asked) if _length(asked) < _POINT else ()
        self._add(Slide(written(f"{name}: the answer"), question.answer, lead=lead, notes=asked))

    def _explorer(self, explorer: Explorer, following: list[Block]) -> None:
        """The things to try are the numbered paragraphs or the list after it, or else the prose."""
        self._flush()
        tasks = []
        for block in (x for x in following if isinstance(x, Paragraph)):
            if found := _NUMBERED.match(plain(block.text)):
                tasks.append(Paragraph(cut(block.text, found.end()), "number", 0, int(found[1])))
            elif block.marker:
                tasks.append(block)
        if not tasks:
            prose = (x.text for x in following if isinstance(x, Paragraph))
            start = _brief((y for x in prose for y in sentences(x)), _POINT)
            tasks = [Paragraph(joined(start))] if start else []
        notes = [line for block in following for line in _spoken(block)]
        self._add(Slide(self.title, tasks, explorer.picture, link=self.link, notes=notes))


def _opening(blocks: list[Block], title: Text) -> tuple[list[Slide], list[Block]]:
    """The slides of the objectives and of the opening question, and the blocks that remain."""
    slides, rest = [], []
    for block in blocks:
        if isinstance(block, Callout) and block.kind == "objectives":
            aims = [x for x in block.blocks if isinstance(x, Paragraph)]
            slides.append(Slide(block.title or written("Objectives"), aims))
        else:
            rest.append(block)
    prose = [x for x in takewhile(_is_prose, rest) if isinstance(x, Paragraph)]
    for paragraph in prose:
        said = sentences(paragraph.text)
        before = [*takewhile(lambda x: not _ends_with(x, "?"), said)]
        if asked := [*takewhile(lambda x: _ends_with(x, "?"), said[len(before) :])]:
            after = said[len(before) + len(asked) :]
            parts = [joined(before), styled(joined(asked), bold=True), joined(after)]
            body = [Paragraph(part) for part in parts if part]
            slides.append(Slide(written("The question"), body, notes=[x.text for x in prose]))
            return slides, rest[len(prose) :]
    if prose and len(prose) == len(rest):
        slides.append(Slide(title, prose[:1], notes=[x.text for x in prose]))
        return slides, []
    return slides, rest


def slides(blocks: list[Block], title: Text, page: str, place: str) -> list[Slide]:
    """The slides after the title's. ``page`` is the chapter's address, and ``place`` its name."""
    start = [*takewhile(lambda x: not isinstance(x, Heading), blocks)]
    made, rest = _opening(start, title)
    counts, parent = Counter[str](), title
    sections = [(title, "", rest)]
    for block in blocks[len(start) :]:
        if not isinstance(block, Heading):
            sections[-1][2].append(block)
            continue
        parent = block.text if block.level <= 2 else parent
        both = joined([parent, block.text], " – ")
        name = both if block.level > 2 and len(plain(both)) < 55 else block.text
        sections.append((name or title, make_id(plain(block.text)), []))
    for name, anchor, content in sections:
        link = written(f"Open the explorer: {place}", link=f"{page}#{anchor}".rstrip("#"))
        made += _Section(name, link, counts).read(content)
    return made
