// What the book keeps in the reader's browser. Nothing here is ever sent anywhere.
//
// This is a stored format, so every later release must open it. It is one item of localStorage,
// named "epitools:" and the path of the book's folder, such as "epitools:/course/book/", so that
// copies on one server or one disk stay apart. Version 1 is this JSON:
//
//     {
//       "version": 1,
//       "settings": {},
//       "pages": {
//         "chapters/01-two-by-two": {
//           "choices": {"3f1c0a9be2d4": "b07e55c1a9f3"},
//           "answers": {"1.1": {"text": "5.6", "checked": true, "accepted": "9d2a41c7e0b8"}}
//         }
//       }
//     }
//
// settings   Preferences for the whole book, by name: `hideCode` is true or false. Clearing the
//            answers leaves them.
// pages      By the page's name, which is its path without a suffix.
// choices    The key of the chosen choice, by the key of its question. `progress.py` makes both
//            from the wording, and a change in how it does so would lose every reader's choices.
// answers    By the exercise's number: the `text` as typed, and whether it was `checked`. If it was
//            right, `accepted` is the key of the marking that found it so. The contents trust that
//            while the key stays the same; the chapter itself always marks the text again.
//            A drill's answer is under "drill-" and a key made from its wording.
//
// Any part may be missing, and a part of the wrong type counts as missing. Fields, pages and keys
// that a release does not know are kept, so adding one needs no new version. An item of a later
// version is neither used nor changed. Anything else that cannot be read is replaced when the
// reader next answers.

window.epitoolsStore = (() => {
  const VERSION = 1;
  const folder = new URL("..", document.currentScript.src);
  const name = `epitools:${folder.pathname}`;
  const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

  // The contents, once they could not be saved. They then last as long as the page.
  let unsaved = null;
  // Why nothing is being kept: "later", "refused" (storage is blocked or full), or "".
  let trouble = "";

  function parse(text) {
    try {
      return JSON.parse(text);
    } catch {
      return null;
    }
  }

  function stored() {
    let found = null;
    try {
      found = parse(localStorage.getItem(name));
      if (found?.version > VERSION) trouble = "later";
      else trouble = unsaved ? "refused" : "";
    } catch {
      trouble = "refused";
    }
    return found?.version === VERSION ? found : { version: VERSION, settings: {}, pages: {} };
  }

  function read() {
    const found = stored();
    return unsaved ?? found;
  }

  // The object at this path of names in the contents, which is made if it is missing.
  function part(contents, ...path) {
    let object = contents;
    for (const step of path) {
      if (!Object.hasOwn(object, step) || !isObject(object[step])) object[step] = {};
      object = object[step];
    }
    return object;
  }

  // Each change starts from what is stored now, so that it does not undo another tab's.
  function change(edit) {
    const found = stored();
    edit(found);
    if (unsaved) edit(unsaved);
    if (trouble !== "later") {
      try {
        localStorage.setItem(name, JSON.stringify(found));
        return;
      } catch {
        trouble = "refused";
      }
    }
    unsaved ??= found;
  }

  // Another tab may have changed the contents, also while this page waited behind the back button.
  function watch(listener) {
    addEventListener("storage", ({ key }) => {
      if (key === name || key === null) listener();
    });
    addEventListener("pageshow", ({ persisted }) => {
      if (persisted) listener();
    });
  }

  return { folder, read, part, change, watch, trouble: () => trouble };
})();
