import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { npmPeer, peerNode } from '../peers/install.ts'
import { startDaemons } from './rpc-daemons.ts'

let daemons
let script
beforeAll(async () => {
  script = join(npmPeer('kubo-rpc-client'), 'script.mjs')
  daemons = await startDaemons()
})
afterAll(() => daemons?.stop())

test('kubo-rpc-client gets from Hashloom what it gets from Kubo', async () => {
  const run = async (api) => JSON.parse((await promisify(execFile)(peerNode(), [script, api, daemons.peer])).stdout)
  // One after the other, since the third node cannot tell the two apart.
  const theirs = await run(daemons.theirs)
  const ours = await run(daemons.ours)
  expect(Object.keys(theirs).length).toBeGreaterThan(60)
  for (const [name, expected] of Object.entries(theirs)) {
    const fails = name.startsWith('fails:')
    expect.soft(expected, `${name}, on Kubo`).toHaveProperty(fails ? 'error' : 'value')
    expect
      .soft(ours[name], `${name} ${ours[name]?.error ?? ''}`)
      .toEqual(fails ? { error: expect.any(String) } : expected)
  }
})
