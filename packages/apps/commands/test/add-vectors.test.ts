import { join } from 'node:path'
import { folderEntries } from '@hashloom/importer/node'
import { describe, expect, test } from 'vitest'
import { memoryCommands, type TestEntry } from '#testing/commands.ts'
import { fixtureJson } from '#testing/paths.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { type EntryRecipe, recipeEntries, vectorConfig, writeEntries } from '#testing/unixfs-vectors.ts'

interface Case {
  name: string
  input: EntryRecipe[]
  flags: string[]
  profile?: string
  config?: object
  cid?: string
  cumulativeSize?: number
  error?: string
  intended?: { cid: string; cumulativeSize: number }
}

const { cases } = fixtureJson<{ cases: Case[] }>('unixfs', 'add.json')
const quirks = fixtureJson<{ add: Case[] }>('unixfs', 'kubo-quirks.json').add

/** A tree with hidden names or symlinks to follow goes by way of the disk, since the walk there settles both. */
function entriesOf({ input, flags }: Case): TestEntry[] {
  const entries = [...recipeEntries(input)]
  const dereferenceSymlinks = flags.includes('--dereference-symlinks')
  if (!dereferenceSymlinks && !entries.some(({ path }) => path.includes('/.'))) return entries
  const directory = temporaryDirectory()
  writeEntries(directory, entries)
  const options = { hidden: flags.includes('--hidden'), dereferenceSymlinks }
  return input.flatMap(({ name }) => [...folderEntries(join(directory, name), options)])
}

async function add(vector: Case) {
  const { run } = await memoryCommands(vectorConfig(vector))
  const { Hash, Size } = (await run('add', vector.flags, entriesOf(vector))).at(-1)!
  return { cid: Hash, cumulativeSize: Number(Size) }
}

describe("add gives Kubo's CID and size", () => {
  test.each(cases.filter(({ error }) => error === undefined))('$name', async (vector) => {
    expect(await add(vector)).toEqual({ cid: vector.cid, cumulativeSize: vector.cumulativeSize })
  })
})

describe('add refuses what Kubo refuses', () => {
  test.each(cases.filter(({ error }) => error !== undefined))('$name', async (vector) => {
    await expect(add(vector)).rejects.toMatchObject({ code: expect.stringMatching(/^ERR_(INVALID|LIMIT)$/) })
  })
})

describe("add has none of Kubo's defects", () => {
  test.each(quirks.filter(({ intended }) => intended !== undefined))('$name', async (vector) => {
    expect(await add(vector)).toEqual(vector.intended)
  })

  test.each(quirks.filter(({ intended }) => intended === undefined))('$name is refused', async (vector) => {
    await expect(add(vector)).rejects.toMatchObject({ code: 'ERR_INVALID' })
  })
})
