// What a store needs to know of its app, in whichever process it is made.
import * as imported from 'electron';

/** A renderer's question for the facts, which is answered synchronously. */
const FACTS = 'varistore:app';

interface AppFacts {
  readonly userData: string;
  readonly version: string;
}

type Modules = Partial<Pick<typeof imported, 'app' | 'ipcMain' | 'ipcRenderer' | 'shell'>>;

/** Each process has only some of them. Outside Electron the package is a string, and a test's mock may be anything. */
export function electron(): Modules {
  const whole: object = imported;
  return Object('default' in whole ? whole.default : whole) as Modules;
}

function factsOf(app: Electron.App): AppFacts {
  return { userData: app.getPath('userData'), version: app.getVersion() };
}

const answering = new WeakSet<Electron.IpcMain>();

/** In the main process, lets renderers ask for the facts, and gives them. Elsewhere it gives nothing. */
export function shareFacts(): AppFacts | undefined {
  const { app, ipcMain } = electron();
  if (!app || !ipcMain) return undefined;
  if (!answering.has(ipcMain)) {
    ipcMain.on(FACTS, (event) => (event.returnValue = factsOf(app)));
    answering.add(ipcMain);
  }
  return factsOf(app);
}

/** Gives nothing outside the main process and renderers: in a utility process, a worker, or a unit test. */
export function appFacts(): AppFacts | undefined {
  const { type } = process as { type?: string };
  const ipcRenderer = type === 'renderer' ? electron().ipcRenderer : undefined;
  if (!ipcRenderer) return shareFacts();
  const facts = ipcRenderer.sendSync(FACTS) as AppFacts | undefined;
  if (!facts) throw new Error('a Store in a renderer needs `Store.initRenderer()` in the main process first');
  return facts;
}
