// The command and the environment, with names in another letter case.
import { envProfile, ProfileManager } from 'varistore';
import { DOCUMENT, file, node, print, read } from './support.mjs';

const path = file('a.xml', DOCUMENT);
const manifest = JSON.parse(read('node_modules/varistore/package.json'));
const command = (...words) => node([`node_modules/varistore/${manifest.bin.varistore}`, ...words]).ended;

const set = await command('set', 'n', '7', '-p', path, '--root', `${path.replace('a.xml', 'A.XML')}=A`);
const get = await command('get', 'A.n', '-p', path);

process.env.myapp_Port = '80';
const port = new ProfileManager({ profiles: [envProfile({ prefix: 'MYAPP_' })] }).configuration.get('Port');
print({ set, get, saved: read(path), port });
