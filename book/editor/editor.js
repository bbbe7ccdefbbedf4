// The boxes' editor: CodeMirror, set up for Python. After a change, run bundle.sh.
import {
  defaultKeymap, history, historyKeymap, indentLess, indentMore, indentWithTab,
  isolateHistory, redo, undo,
} from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

// The rest of a wrapped line hangs under its start, so that blocks still show on a phone.
const hangingIndent = EditorView.decorations.compute(["doc"], ({ doc }) => {
  const lines = [];
  for (let number = 1; number <= doc.lines; number++) {
    const { text, from } = doc.line(number);
    const hang = Math.min(/^ */.exec(text)[0].length + 2, 14);
    lines.push(Decoration.line({ attributes: { style: `--hang: ${hang}ch` } }).range(from));
  }
  return Decoration.set(lines);
});

// A change of the whole text, which is one step to undo.
const whole = (state, text) => ({
  changes: { from: 0, to: state.doc.length, insert: text },
  annotations: isolateHistory.of("full"),
});

// Takes the place of a textarea. Undo leads back through the texts in `earlier`.
window.wtalibBoxes.edit = (area, { earlier, onchange, onrun }) => {
  const [first, ...later] = [...earlier, area.value];
  let state = EditorState.create({
    doc: first,
    extensions: [
      pythonLanguage,
      syntaxHighlighting(classHighlighter),
      indentUnit.of("    "),
      indentOnInput(),
      bracketMatching(),
      highlightSpecialChars({ addSpecialChars: /[\u00a0\u2009\u202f]/ }),
      history(),
      lineNumbers(),
      EditorView.lineWrapping,
      hangingIndent,
      keymap.of([
        ...["Mod", "Ctrl", "Shift"].map((key) => ({ key: `${key}-Enter`, run: () => (onrun(), true) })),
        indentWithTab,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.contentAttributes.of({
        "aria-label": area.getAttribute("aria-label"),
        "aria-describedby": area.getAttribute("aria-describedby"),
        tabindex: "0",
      }),
      EditorView.updateListener.of((update) => update.docChanged && onchange()),
    ],
  });
  for (const text of later) if (text !== state.doc.toString()) state = state.update(whole(state, text)).state;
  state = state.update({ selection: { anchor: area.selectionStart, head: area.selectionEnd } }).state;

  const view = new EditorView({ state });
  area.after(view.dom);
  if (document.activeElement === area) view.focus();
  area.remove();
  return {
    get value() {
      return view.state.doc.toString();
    },
    set value(text) {
      view.dispatch(whole(view.state, text));
    },
    undo: () => undo(view),
    redo: () => redo(view),
    indent: () => indentMore(view),
    outdent: () => indentLess(view),
  };
};
