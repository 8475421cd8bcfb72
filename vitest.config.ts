import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { HEAP_MIB, torture } from './tools/testing/effort.ts'

// Tests import the packages' TypeScript source, so they need no build unless they start the command line.
const conditions = ['hashloom-source', 'node']

/** The browser tests that are run a second time, in Firefox. */
const FIREFOX = {
  short: ['browser', 'browser-examples'],
  all: ['browser', 'browser-examples', 'browser-store', 'browser-vectors', 'browser-webrtc'],
}

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  resolve: { conditions, alias: { '#testing': fileURLToPath(new URL('tools/testing', import.meta.url)) } },
  ssr: { resolve: { conditions } },
  test: {
    setupFiles: ['tools/testing/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    // No package has module-level state, and loading them all again for each file would double the time.
    isolate: torture,
    execArgv: torture ? [`--max-old-space-size=${HEAP_MIB}`] : [],
    projects: [
      { extends: true, test: { name: 'unit', include: ['{packages/*/*,tools,docs}/test/**/*.test.ts'] } },
      {
        extends: true,
        test: { name: 'interop', include: ['tools/{interop,torture}/**/*.test.ts'], hookTimeout: 600_000 },
      },
      {
        extends: true,
        test: {
          name: 'firefox',
          include: (torture ? FIREFOX.all : FIREFOX.short).map((name) => `tools/interop/${name}.test.ts`),
          env: { HASHLOOM_BROWSER: 'firefox' },
          hookTimeout: 600_000,
        },
      },
      { extends: true, test: { name: 'release', include: ['tools/release/*.test.ts'], hookTimeout: 600_000 } },
    ],
  },
})
