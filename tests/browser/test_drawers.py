"""On a phone, the chapters and a page's contents are each in a drawer."""

import pytest
from playwright.sync_api import expect

from .drivers import PHONE

DRAWERS = {"Chapters": "7. Berkson", "Contents of this page": "Summary"}


@pytest.mark.parametrize("name", DRAWERS)
def test_a_drawer_closes_in_every_way_and_opens_again(name, visit):
    page = visit("chapters/07-berkson.html", **PHONE)
    opener = page.get_by_role("button", name=name, exact=True)
    drawer = page.get_by_role("dialog", name=name, exact=True)
    close = drawer.get_by_role("button", name="Close")
    outside = PHONE["viewport"]["width"] - 10 if name == "Chapters" else 10
    for leave in (
        close.tap,
        lambda: page.touchscreen.tap(outside, 400),
        lambda: page.keyboard.press("Escape"),
    ):
        opener.tap()
        drawer.get_by_role("link").last.scroll_into_view_if_needed()
        expect(close).to_be_in_viewport(ratio=1)
        leave()
        expect(drawer).to_be_hidden()
        expect(opener).to_be_focused()

    opener.tap()
    drawer.get_by_role("link", name=DRAWERS[name]).tap()
    expect(drawer).to_be_hidden()
    expect(page.get_by_role("heading", name=DRAWERS[name])).to_be_in_viewport()
    expect(page.locator(".drawer-bar")).to_have_count(0)
