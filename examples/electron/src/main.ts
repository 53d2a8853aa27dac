import path from 'node:path';
import { app, BrowserWindow, nativeTheme } from 'electron';
import { fileProfile, ProfileManager } from 'varistore';
import { appProfiles, serveWindows } from 'varistore/electron/main';
import { schema } from './schema.js';
import { followTimerPlugin } from './timer-plugin.js';

const inApp = (file: string) => path.join(app.getAppPath(), file);

export const manager = new ProfileManager({
  schema,
  // A real policy belongs in a folder that only an administrator can write to.
  profiles: [...appProfiles(), fileProfile(inApp('policy.json'), { locked: true })],
  watch: true,
  autosave: true,
});

followTimerPlugin(manager.configuration);
serveWindows(manager, { write: ['Appearance', 'Text', 'Library', 'Plugins'] });

function open(page: string, width: number, height: number) {
  const window = new BrowserWindow({
    width,
    height,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#17191d' : '#f6f4ef',
    webPreferences: { preload: inApp('dist/preload.cjs'), sandbox: true, contextIsolation: true },
  });
  // Every file: page is served, so a window must not be led to another, as by dropping a file on it.
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  window.webContents.setWindowOpenHandler(({ url }) => {
    if (url.endsWith('/preferences.html')) showPreferences();
    return { action: 'deny' };
  });
  void window.loadFile(inApp(page));
  return window;
}

let preferences: BrowserWindow | undefined;

function showPreferences() {
  if (preferences) preferences.focus();
  else preferences = open('preferences.html', 880, 720).on('closed', () => (preferences = undefined));
}

app.on('window-all-closed', () => app.quit());

void app.whenReady().then(() => {
  manager.configuration.find('Appearance.theme').subscribe((theme) => (nativeTheme.themeSource = theme));
  open('reader.html', 680, 720);
});
