import type { DriveApi } from '@hashloom/drive'
import { createProfile } from '@hashloom/importer'
import { HashloomError } from '@hashloom/interface'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { send } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { collect, collectText } from '#testing/streams.ts'
import { conflicts, heal, importedRoot, type Listing, listing, replicas } from './drives.ts'

const path = fc
  .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 3 })
  .map((names) => `/${names.join('/')}`)
const edit = fc.record({ op: fc.constantFrom('write', 'write', 'write', 'mkdir', 'rm', 'mv', 'root'), path, to: path })
type Edit = typeof edit extends fc.Arbitrary<infer T> ? T : never

// Directories shard and unshard as they pass two entries.
const profile = { maxDirectoryLinks: 2, shardFanout: 8 }

/** Resolves to false if the drive refuses. */
async function perform(drive: DriveApi, { op, path, to }: Edit, text: string): Promise<boolean> {
  const calls = {
    write: () => drive.write(path, text),
    mkdir: () => drive.mkdir(path),
    rm: () => drive.rm(path, { recursive: true }),
    mv: () => drive.mv(path, to),
    root: () => drive.root(),
  }
  return calls[op]().then(
    () => true,
    (error) => (error instanceof HashloomError ? false : Promise.reject(error)),
  )
}

/** A plain file system. Undefined if it refuses. */
function model(before: Listing, { op, path, to }: Edit, text: string): Listing | undefined {
  const tree = { ...before }
  const under = (top: string) => Object.keys(before).filter((each) => each === top || each.startsWith(`${top}/`))
  function makeParents(of: string): boolean {
    const parents = [...of.matchAll(/(?<=.)\//g)].map(({ index }) => of.slice(0, index))
    if (parents.some((parent) => typeof before[parent] === 'string')) return false
    for (const parent of parents) tree[parent] = null
    return true
  }
  if (op === 'root') return tree
  if (op === 'write') return before[path] !== null && makeParents(path) ? { ...tree, [path]: text } : undefined
  if (op === 'mkdir')
    return typeof before[path] !== 'string' && makeParents(path) ? { ...tree, [path]: null } : undefined
  if (!(path in before)) return undefined
  for (const each of under(path)) delete tree[each]
  if (op === 'rm') return tree
  const target = to !== path && before[to] === null ? to + path.slice(path.lastIndexOf('/')) : to
  if (target === path) return before
  const taken = before[path] === null ? target in before : before[target] === null
  if (taken || target.startsWith(`${path}/`) || !makeParents(target)) return undefined
  for (const each of under(path)) tree[target + each.slice(path.length)] = before[each] as string | null
  return tree
}

test('with one writer, a drive does what a plain file system does, and has the root of an import', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 30, size: 'max' }), async (edits) => {
      const [{ drive }] = await replicas(1, { meta: { profile } })
      let tree: Listing = {}
      for (const [index, each] of edits.entries()) {
        const next = model(tree, each, `text ${index}`)
        expect(await perform(drive, each, `text ${index}`)).toBe(next !== undefined)
        tree = next ?? tree
      }
      expect(await listing(drive)).toEqual(tree)
      expect(String(await drive.root())).toBe(await importedRoot(tree, { profile: createProfile(profile) }))
    }),
    { numRuns: effort(40, 1000) },
  )
})

test('three partitioned writers heal to one root, and lose only what somebody saw and then replaced', async () => {
  const step = fc.record({ who: fc.nat(2), edit, sendTo: fc.option(fc.nat(2), { freq: 2 }) })
  const visible = async (drive: DriveApi) => [
    ...Object.values(await listing(drive)),
    ...Object.values(await conflicts(drive)).flat(),
  ]
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
      const peers = await replicas(3, { meta: { profile } })
      const written = new Map<string, string>()
      const replaced = new Set<string | null>()
      for (const [index, { who, edit, sendTo }] of steps.entries()) {
        const { drive } = peers[who]!
        const before = await visible(drive)
        if ((await perform(drive, edit, `text ${index}`)) && edit.op === 'write')
          written.set(`text ${index}`, edit.path)
        const after = await visible(drive)
        for (const text of before) if (!after.includes(text)) replaced.add(text)
        if (sendTo !== null && index % 3 === 0) await send(drive, peers[sendTo]!.drive)
      }
      await heal(...peers)

      const [{ drive }] = peers
      const state = async (of: DriveApi) => [await listing(of), await conflicts(of), String(await of.root())]
      const expected = [
        await listing(drive),
        await conflicts(drive),
        await importedRoot(await listing(drive), { profile: createProfile(profile) }),
      ]
      for (const peer of peers) expect(await state(peer.drive)).toEqual(expected)
      expect(await state(drive.at(await drive.heads()))).toEqual(expected)
      const left = await visible(drive)
      for (const [text, at] of written) {
        if (!replaced.has(text)) expect(left).toContain(text)
        const versions = (await collect(drive.history(at))).filter(({ type }) => type === 'file')
        expect(await Promise.all(versions.map((version) => collectText(drive.read(version))))).toContain(text)
      }
    }),
    { numRuns: effort(25, 600) },
  )
})
