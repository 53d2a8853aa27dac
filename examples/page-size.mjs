// An HTTP server whose page size follows an appSettings entry:  node examples/page-size.mjs BASE.config LOCAL.config
// Add <add key="PageSize" value="300"/> to the second file, remove it, or spoil it, and ask again.
import { createServer } from 'node:http';
import { fileProfile, ProfileManager, v } from 'varistore';

const schema = { appSettings: { PageSize: v.integer({ default: 50, min: 1, max: 1000 }) } };
const profiles = process.argv.slice(2).map((path) => fileProfile(path, { root: 'configuration', readonly: true }));
const settings = new ProfileManager({ schema, profiles, watch: true }).configuration.section('appSettings');

const server = createServer((_request, response) => {
  // One snapshot serves the whole request, whatever is edited meanwhile.
  const { PageSize } = settings.value;
  response.setHeader('content-type', 'application/json');
  response.end(JSON.stringify({ pageSize: PageSize, items: Array.from({ length: PageSize }, (_, at) => at + 1) }));
});
server.listen(process.env.PORT ?? 0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
