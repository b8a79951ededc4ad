// The editor: the published page, with a grid to drag blocks in and a panel beside it.
import { stayWith } from "./connection.js";
import { Editor } from "./editing.js";
import { EditorGrid } from "./editor-grid.js";
import { EditorPanel } from "./editor-panel.js";

/** @import { EditorData } from "./editor-types.js" */

/** @param {EditorData} data */
export async function start(data) {
  stayWith(data.project);
  const editor = new Editor(data, EditorGrid, EditorPanel);
  editor.viewer.show();
  await editor.askForLastJob().catch(() => null); // the polling tells of any trouble
  if (editor.lastJob?.conflicts?.length) editor.panel.draw();
  editor.poll();
}
