import { memoryBlockstore } from '@hashloom/blockstore'
import { createProfile, type ProfileOptions } from '@hashloom/importer'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { createMfs, editTree, type Files } from '../src/index.ts'
import { counted, fileCid, patched, resized, treeCid } from './support.ts'

const fileProfiles = fc.record({
  cidVersion: fc.constantFrom(0, 1),
  rawLeaves: fc.boolean(),
  chunker: fc.constantFrom('size-16', 'size-50', 'rabin-16-32-64', 'rabin-20-24-200'),
  layout: fc.constantFrom('balanced', 'trickle'),
  maxFileLinks: fc.integer({ min: 2, max: 5 }),
  inline: fc.constantFrom(false, false, true),
}) as fc.Arbitrary<ProfileOptions>

const bytes = (max: number) =>
  fc
    .tuple(fc.nat(max), fc.nat(3))
    .map(([length, label]) => (label === 0 ? new Uint8Array(length) : seededBytes(length, label)))

test('any edits of a file, whoever made it, give the CID that importing its content gives', async () => {
  const edit = fc.oneof(
    fc.record({
      offset: fc.oneof(
        fc.nat(2500),
        fc.nat(100).map((n) => 16 * n),
      ),
      patch: fc.oneof(bytes(20), bytes(600)),
    }),
    fc.record({
      size: fc.oneof(
        fc.nat(4000),
        fc.nat(40).map((n) => 50 * n),
      ),
    }),
  )
  await fc.assert(
    fc.asyncProperty(
      fileProfiles,
      fc.option(fileProfiles),
      bytes(2000),
      fc.array(edit, { minLength: 1, maxLength: 5 }),
      async (own, other, start, edits) => {
        const blocks = memoryBlockstore()
        const profile = createProfile(own)
        const tree = editTree(blocks, { profile })
        let content: Uint8Array = start
        let expected = await fileCid(start, createProfile(other ?? own), blocks)
        await tree.cp(expected, '/f')
        for (const step of edits) {
          const next = 'size' in step ? resized(content, step.size) : patched(content, step.offset, step.patch)
          if (next.length !== content.length || ('patch' in step && step.patch.length > 0))
            expected = await fileCid(next, profile)
          content = next
          await ('size' in step
            ? tree.truncate('/f', step.size)
            : tree.write('/f', step.patch, { offset: step.offset }))
          expect(String((await tree.stat('/f')).cid)).toBe(String(expected))
        }
        expect(Buffer.compare(await collectBytes(tree.read('/f')), content)).toBe(0)
      },
    ),
    { numRuns: 250 },
  )
})

/** Paths to the content of a file, or to null for a directory. */
type Model = Map<string, Uint8Array | null>

const name = fc.constantFrom(...'abcdefgh', 'a-longer-name', 'é')
const path = fc.tuple(fc.constantFrom('', '', '/a', '/a', '/a/b'), name).map(([parent, last]) => `${parent}/${last}`)
const operation = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({
      kind: fc.constant('write'),
      path,
      offset: fc.nat(40),
      patch: bytes(60),
      truncate: fc.boolean(),
    }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('mkdir'), path }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant('rm'), path }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom('cp', 'mv'), path, to: path }) },
)

const parentOf = (path: string) => path.slice(0, path.lastIndexOf('/'))
const within = (path: string, top: string) => `${path}/`.startsWith(`${top}/`)

/** Undefined if the operation has to fail. */
function applied(before: Model, op): Model | undefined {
  const model = new Map(before)
  const makeDirectory = (path: string): boolean =>
    path === '' || (makeDirectory(parentOf(path)) && !model.get(path) && Boolean(model.set(path, null)))
  const below = [...before].filter(([path]) => within(path, op.path))
  if (op.kind === 'mkdir') return makeDirectory(op.path) ? model : undefined
  if (op.kind === 'write') {
    if (!makeDirectory(parentOf(op.path)) || model.get(op.path) === null) return undefined
    return model.set(op.path, patched((!op.truncate && model.get(op.path)) || new Uint8Array(), op.offset, op.patch))
  }
  if (!model.has(op.path)) return undefined
  let { to } = op
  if (op.kind !== 'rm') {
    if (parentOf(to) !== '' && model.get(parentOf(to)) !== null) return undefined
    if (op.kind === 'mv' && to === op.path && model.get(to)) return model
    if (op.kind === 'mv' && model.get(to) === null) to += op.path.slice(op.path.lastIndexOf('/'))
    else if (op.kind === 'mv') model.delete(to)
    if (model.has(to) || (op.kind === 'mv' && within(to, op.path))) return undefined
  }
  if (op.kind !== 'cp') for (const [path] of below) model.delete(path)
  if (op.kind !== 'rm') for (const [path, content] of below) model.set(to + path.slice(op.path.length), content)
  return model
}

function perform(files: Files, op): Promise<void> {
  if (op.kind === 'write')
    return files.write(op.path, op.patch, { create: true, parents: true, offset: op.offset, truncate: op.truncate })
  if (op.kind === 'mkdir') return files.mkdir(op.path, { parents: true })
  return op.kind === 'rm' ? files.rm(op.path, { recursive: true }) : files[op.kind](op.path, op.to)
}

test("any edits of a tree, across the sharding threshold both ways, end with the model's content and add's CID", async () => {
  const sharding = fc.constantFrom<ProfileOptions>(
    { shardThreshold: 110 },
    { shardThreshold: 150, shardEstimate: 'block', cidVersion: 1 },
    { maxDirectoryLinks: 2, shardFanout: 8 },
  )
  const way = fc.constantFrom('one by one', 'all at once', 'in a transaction', 'by two processes')
  const crossings = { grew: 0, shrank: 0 }
  await fc.assert(
    fc.asyncProperty(
      sharding,
      way,
      fc.array(operation, { minLength: 20, maxLength: 60 }),
      async (options, way, operations) => {
        const { files, profile, repository } = counted({ ...options, chunker: 'size-32', maxFileLinks: 2 })
        const other = createMfs(repository, { profile })
        let model: Model = new Map()
        let sharded = false
        async function check(target: Files, op): Promise<void> {
          const next = applied(model, op)
          model = next ?? model
          const outcome = await perform(target, op).then(
            () => 'done',
            (error) => error.name,
          )
          expect(outcome, JSON.stringify({ ...op, patch: undefined })).toBe(next ? 'done' : 'HashloomError')
        }
        async function oneByOne(pick: (index: number) => Files): Promise<void> {
          for (const [index, op] of operations.entries()) {
            await check(pick(index), op)
            const now = way === 'one by one' && (await files.stat('/')).sharded === true
            if (now !== sharded) crossings[now ? 'grew' : 'shrank']++
            sharded = now
          }
        }
        if (way === 'all at once') await Promise.all(operations.map((op) => check(files, op)))
        else if (way === 'in a transaction') await files.transaction((inner) => oneByOne(() => inner))
        else await oneByOne((index) => (way === 'by two processes' && index % 3 === 0 ? other : files))

        const entries = [...model].map(([path, content]) => ({ path, content: content ?? undefined }))
        expect(String(await files.root())).toBe(String(await treeCid(entries, profile)))
        for (const { path, content } of entries) {
          if (content) expect(Buffer.compare(await collectBytes(files.read(path)), content)).toBe(0)
        }
      },
    ),
    { numRuns: 80 },
  )
  expect(Math.min(crossings.grew, crossings.shrank)).toBeGreaterThan(5)
})
