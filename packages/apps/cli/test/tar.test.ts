import { execFileSync } from 'node:child_process'
import { linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { memoryCommands } from '#testing/commands.ts'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

async function setUp() {
  const cwd = temporaryDirectory()
  const long = `top/${'é'.repeat(90)}`
  mkdirSync(join(cwd, long), { recursive: true })
  const files = { 'top/big': seededBytes(700_001), 'top/data': '', [`${long}/a`]: 'hello' }
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content)
  linkSync(join(cwd, 'top/big'), join(cwd, 'top/hard'))
  symlinkSync(`../${long}/a`, join(cwd, 'top/link'))
  const { run, node } = await memoryCommands()
  return {
    node,
    tar: (...args: string[]) => execFileSync('tar', ['-cf', '-', '-b1', '--no-recursion', ...args], { cwd }),
    sorted: ['top', 'top/big', 'top/data', 'top/hard', 'top/link', long, `${long}/a`],
    add: async (content: Uint8Array) =>
      (await run<{ Hash: string }>('tar add', [], [{ path: 'a.tar', content }]))[0]!.Hash,
    cat: async (cid: string) => Buffer.concat(await run<Uint8Array>('tar cat', [cid])),
  }
}

test.each(['gnu', 'pax'])('a sorted %s archive comes back byte for byte, also after a collection', async (format) => {
  const { tar, sorted, add, cat, node } = await setUp()
  const archive = tar(`--format=${format}`, ...sorted)
  const cid = await add(archive)
  await node.gc()
  expect((await cat(cid)).equals(archive)).toBe(true)
})

test('entries come back in the order of their names', async () => {
  const { tar, add, cat } = await setUp()
  const cid = await add(tar('--format=ustar', 'top/data', 'top/big', 'top'))
  expect((await cat(cid)).equals(tar('--format=ustar', 'top', 'top/big', 'top/data'))).toBe(true)
})

test('what is no archive, or would not extract the same, is refused', async () => {
  const { tar, add, cat, node } = await setUp()
  await expect(add(tar('top/hard', 'top/big'))).rejects.toThrow('before its target')
  await expect(add(tar('top/data', 'top/data'))).rejects.toThrow('twice')
  await expect(add(tar('top/big').subarray(0, 5000))).rejects.toThrow('it ends early')
  await expect(add(seededBytes(2000))).rejects.toThrow('fails its checksum')
  await expect(cat(String((await node.add('hello')).cid))).rejects.toThrow('not an IPFS tarchive')
})
