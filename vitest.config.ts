import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };

// Tests import the package by its name, and get the source of each entry point. Child processes get the build.
const alias = Object.entries(manifest.exports).flatMap(([path, entry]) =>
  typeof entry === 'string'
    ? []
    : {
        find: new RegExp(`^varistore${path.slice(1)}$`),
        replacement: fileURLToPath(
          new URL(entry.default.replace('dist/', 'src/').replace(/js$/, 'ts'), import.meta.url),
        ),
      },
);

export default defineConfig({
  resolve: { alias },
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    restoreMocks: true,
    // So that it gets the stand-in for Electron too.
    server: { deps: { inline: [/electron-store\/index\.js/] } },
    projects: [
      { extends: true, test: { name: 'unit', include: ['spec/**/*.spec.ts'], exclude: ['spec/integration/**'] } },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['spec/integration/**/*.spec.ts'],
          globalSetup: 'spec/support/run-folder.ts',
        },
      },
    ],
  },
});
