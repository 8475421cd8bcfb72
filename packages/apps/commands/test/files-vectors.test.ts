import { createHash } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { type Commands, memoryCommands } from '#testing/commands.ts'
import { fixtureJson } from '#testing/paths.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import {
  type BytesRecipe,
  type EntryRecipe,
  recipeBytes,
  recipeEntries,
  vectorConfig,
} from '#testing/unixfs-vectors.ts'

interface State {
  type: string
  cid: string
  size?: number
  sha256?: string
  mode?: string
  mtime?: { secs: number; nsecs?: number }
  sharded?: boolean
}

interface Step {
  args?: string[]
  data?: BytesRecipe
  import?: { input: EntryRecipe[]; flags: string[] }
  to?: string
  expect: { error?: string; output?: object; root: string; paths?: Record<string, State | null> }
}

interface Script {
  name: string
  profile?: string
  config?: object
  steps: Step[]
}

const { scripts, emptyRoot } = fixtureJson<{ scripts: Script[]; emptyRoot: string }>('unixfs', 'mfs.json')
const quirks = fixtureJson<{ mfs: Script[] }>('unixfs', 'kubo-quirks.json').mfs

const summary = (bytes: Uint8Array) => ({
  size: bytes.length,
  sha256: createHash('sha256').update(bytes).digest('hex'),
})

async function perform({ run }: Commands, step: Step) {
  if (step.import !== undefined) {
    const { Hash } = (await run('add', step.import.flags, recipeEntries(step.import.input))).at(-1)!
    await run('files cp', [`/ipfs/${Hash}`, step.to!])
    return undefined
  }
  const [name, ...words] = step.args!
  const values = await run<never>(`files ${name}`, words, [
    { path: '', content: step.data ? recipeBytes(step.data) : new Uint8Array() },
  ])
  if (name === 'read') return summary(Buffer.concat(values))
  const [listing] = values as { Entries: { Name: string }[] }[]
  return name === 'ls' ? { names: listing!.Entries.map(({ Name }) => Name) } : undefined
}

async function stateOf({ node: { files } }: Commands, path: string, expected: State | null) {
  const entry = await files.stat(path).catch((error) => void expect(error.code).toMatch(/^ERR_NOT_(FOUND|DIRECTORY)$/))
  if (!entry) return null
  return {
    type: entry.type,
    ...(entry.type === 'file' && summary(await collectBytes(files.read(path)))),
    mode: entry.mode?.toString(8).padStart(4, '0'),
    mtime: entry.mtime && { secs: entry.mtime.secs, nsecs: entry.mtime.nsecs || undefined },
    sharded: expected?.sharded === undefined ? undefined : entry.sharded === true,
  }
}

describe('a script gives the contents, listings and failures that it gives in Kubo', () => {
  test.each(scripts)('$name', async (script) => {
    const commands = await memoryCommands(vectorConfig(script))
    const { files } = commands.node
    // The CIDs are Kubo's too, until a file is written or a directory of another fanout is imported again.
    let sameCids = String(await files.root()) === emptyRoot
    for (const step of script.steps) {
      const label = step.args?.join(' ') ?? `import ${step.to}`
      const before = await files.root()
      if (step.expect.error === undefined) {
        expect(await perform(commands, step), label).toEqual(step.expect.output)
      } else {
        await expect(perform(commands, step), label).rejects.toMatchObject({ name: 'HashloomError' })
        expect(await files.root(), label).toEqual(before)
      }
      for (const [path, state] of Object.entries(step.expect.paths ?? {})) {
        const { type, size, sha256, mode, mtime, sharded } = state ?? ({} as State)
        const content = type === 'file' && { size, sha256 }
        expect(await stateOf(commands, path, state), `${label}: ${path}`).toEqual(
          state && { type, ...content, mode, mtime, sharded },
        )
      }
      sameCids &&= step.args?.[0] !== 'write' && script.name !== 'hamt-fanout-8-collapse'
      if (sameCids) expect(String(await files.root()), label).toBe(step.expect.root)
    }
  })
})

describe("none of Kubo's defects occurs", () => {
  type Check = (files: Commands['node']['files'], failure: unknown) => Promise<void>
  const names = async (files, path: string) => (await collect<{ name: string }>(files.ls(path))).map(({ name }) => name)
  const staysVersion1 =
    (path: string): Check =>
    async (files) =>
      expect((await files.stat(path)).cid.version).toBe(1)
  const keepsContent =
    (name: string): Check =>
    async (files) => {
      const { size, sha256 } = quirks.find((quirk) => quirk.name === name)!.steps[0]!.expect.paths!['/f']!
      expect(summary(await collectBytes(files.read('/f')))).toEqual({ size, sha256 })
    }
  const refused: Check = async (files, failure) => {
    expect(failure).toMatchObject({ code: 'ERR_INVALID' })
    expect(await names(files, '/a')).toContain('f')
  }
  const checks: Record<string, Check> = {
    'chmod-multi-block': keepsContent('chmod-multi-block'),
    'touch-written-file': keepsContent('touch-written-file'),
    'chmod-raw-block': staysVersion1('/f'),
    'chmod-v1-directory': staysVersion1('/d'),
    'chmod-setuid': async (files) => expect((await files.stat('/f')).mode).toBe(0o4755),
    'append-to-pb-leaf': async (files) => expect(await collectText(files.read('/f'))).toMatch(/^hello./),
    'truncate-pb-leaf-v1': staysVersion1('/f'),
    'mv-into-itself': refused,
    'mv-onto-itself': refused,
    'mv-same-parent-name': async (files) =>
      expect([await names(files, '/x/d'), await names(files, '/y/d')]).toEqual([[], ['f']]),
    'write-refreshes-mtime': async (files) => expect((await files.stat('/f')).mtime?.secs).toBe(1_700_000_000),
    'profile-v0-gives-v1': async (files) =>
      expect((await collect(files.ls('/'))).map(({ cid }) => cid.version)).toEqual([0, 0]),
    'shrink-two-bytes-early': async (files) => expect((await files.stat('/d')).sharded).toBe(true),
    'hamt-max-links-count': async (files) => expect(await names(files, '/d')).toHaveLength(29),
    'cp-symlink': async (files) => expect((await files.stat('/l')).target).toBe('f'),
    'edit-inline': async (files) => expect((await files.stat('/f')).size).toBe(205),
  }

  test.each(quirks)('$name', async (script) => {
    const commands = await memoryCommands(vectorConfig(script))
    for (const step of script.steps.slice(0, -1)) await perform(commands, step)
    const failure = await perform(commands, script.steps.at(-1)!).then(
      () => undefined,
      (error) => error,
    )
    if (checks[script.name] !== refused) expect(failure).toBeUndefined()
    await checks[script.name]!(commands.node.files, failure)
  })
})
