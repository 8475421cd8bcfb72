// Behind every script of the root package.json: installs and builds what the task needs, then runs it.
import { join } from 'node:path'
import { install, root, run } from './bootstrap.mjs'

const build = () => run('turbo', ['run', 'build', '--concurrency=100%'], { quiet: true })
const tool = (path, args = []) =>
  run(process.execPath, ['--import', 'tsx', '--conditions=hashloom-source', join(root, 'tools', path), ...args])
const report = (name) => ['--reporter=dot', '--reporter=json', `--outputFile=.cache/reports/${name}.json`]
const vitest = (project, args) => run('vitest', ['run', `--project=${project}`, ...args])

// npm moves to the project's root; paths in arguments mean what they meant where the user typed them.
const hashloom = (args) =>
  run(process.execPath, [join(root, 'packages/apps/cli/bin/hashloom.js'), ...args], { cwd: process.env.INIT_CWD })

// Ordinary tests that meet a limit of the design, and so also run in the small heap of the long form.
const LIMIT_TESTS = ['car/test/car', 'dag/test/dag', 'dag/test/content-path', 'site-rules', 'database/test/replica']

const tasks = {
  build,
  start(args) {
    build()
    hashloom(['tour', ...(args.length > 0 ? args : [join(root, 'packages'), '--ignore=node_modules', '--ignore=dist'])])
  },
  hashloom(args) {
    build()
    hashloom(args)
  },
  test(args) {
    build()
    if (args.length > 0) vitest('unit', args)
    else run('turbo', ['run', '//#unit', '--log-prefix=none'])
  },
  interop(args) {
    build()
    vitest('interop', ['--project=firefox', ...report('interop'), ...args])
  },
  bench(args) {
    build()
    tool('bench/main.ts', args)
  },
  torture(args) {
    build()
    const projects = ['--project=unit', '--project=interop', '--reporter=verbose', '--testTimeout=3600000']
    run('vitest', ['run', ...projects, ...(args.length > 0 ? args : ['.torture.test', ...LIMIT_TESTS])], {
      env: { HASHLOOM_TORTURE: '1' },
    })
    if (args.length === 0) run('vitest', ['run', '--project=firefox'], { env: { HASHLOOM_TORTURE: '1' } })
  },
  chat: (args) => tool('../docs/examples/chat/start.js', args),
  tracker: (args) => tool('../docs/examples/tracker/start.ts', args),
  api() {
    tool('release/write-api.ts')
    tool('release/write-command-pages.ts')
  },
  docs: (args) => tool('release/write-docs.ts', args),
  // npm runs this before it packs the root, which is also how it installs from git.
  prepare() {
    build()
    tool('release/prepare.ts')
  },
  pack() {
    build()
    tool('release/pack.ts')
  },
  'install-into'(args) {
    build()
    tool('release/install-into.ts', args)
  },
  'release-check'(args) {
    tasks.pack()
    vitest('release', [...report('release'), ...args])
  },
  sizes() {
    tasks.pack()
    tool('release/sizes.ts')
  },
  wasm: () => tool('wasm/write.ts'),
  changeset: (args) => run('changeset', args),
  lint() {
    run('biome', ['ci', '--error-on-warnings'])
    tool('checks/main.ts')
  },
  format: () => run('biome', ['check', '--write']),
  types() {
    run('tsc', [])
    run('tsc', ['--project', 'docs/examples/tracker'])
    run('tsc', ['--project', 'packages/apps/console/page'])
  },
}

const [name, ...args] = process.argv.slice(2)
if (!Object.hasOwn(tasks, name)) {
  console.error(`unknown task "${name}"; the tasks are ${Object.keys(tasks).join(', ')}`)
  process.exit(1)
}
install()
tasks[name](args)
