"""An explorer in a real JupyterLab."""

from playwright.sync_api import expect

from epitools import Table, odds_ratio

from . import drivers


def test_controls_reach_python(watched, tmp_path):
    with drivers.jupyterlab(tmp_path) as lab:
        page = watched((lab.address, f"blob:{lab.address}"), console=False)
        lab.open(
            page,
            "from epitools import Table, explorers\n"
            "mine = explorers.table(Table(43, 11, 3, 18, rows=('<b>Ate</b>', '$Not$')))\n"
            "mine",
            "print(repr(mine.data), mine.data.rows)",
            "mine",
            "sums = explorers.calculator(Table(43, 11, 3, 18))\nsums",
            "print(repr(sums.data))",
            "mine.value = Table(5, 6, 7, 8, rows=('Swam', 'Stayed dry'))",
            "import ipywidgets\n"
            "ipywidgets.interactive_output(lambda t: print(t.rows[0], t.total), {'t': mine})",
        )
        first = lab.run(page, 0).locator(".explorer-live")
        expect(first.locator("svg")).to_be_visible(timeout=60_000)
        first.get_by_role("slider", name="<b>Ate</b> / Case").press("ArrowRight")
        first.get_by_role("spinbutton", name="$Not$ / Non-case").fill("25")
        ratio = first.locator("[data-readout='Odds ratio'] .explorer-value")
        expect(ratio).to_have_text(f"{odds_ratio(Table(44, 11, 3, 25)).value:.2f}")

        def python_sees(text, cell=1):
            # A widget's messages wait for one another, and can be overtaken by a cell's.
            for _ in range(20):
                if text in lab.run(page, cell).inner_text():
                    return True
                page.wait_for_timeout(250)
            return False

        assert python_sees("Table(44, 11, 3, 25) ('<b>Ate</b>', '$Not$')")

        second = lab.run(page, 2).locator(".explorer-live")
        expect(second.get_by_role("spinbutton").last).to_have_value("25", timeout=60_000)
        second.get_by_role("button", name="Cats").press("Enter")
        expect(first.get_by_role("spinbutton").first).to_have_value("13")
        assert python_sees("Table(13, 2163, 5, 3349) ('Dry food', 'Other food')")

        second.get_by_role("spinbutton").first.fill("")
        assert python_sees("entry for a is blank")

        expect(page.locator("[data-still]:visible")).to_have_count(0, timeout=60_000)
        lab.run(page, 5)
        driven = lab.run(page, 6)
        expect(driven).to_contain_text("Swam 26", timeout=60_000)
        first.get_by_role("spinbutton", name="Swam / Case").fill("15")
        expect(driven).to_contain_text("Swam 36", timeout=60_000)

        sums = lab.run(page, 3)
        sums.get_by_role("button", name="Swap rows").click()
        expect(sums.locator(".calculator-verdict")).to_contain_text("The risk ratio is 0.179")
        assert python_sees("Table(3, 18, 43, 11)", 4)
        page.close()
