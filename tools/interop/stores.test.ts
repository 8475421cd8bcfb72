import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { createNode } from '@hashloom/node'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { npmPeer, peerNode } from '../peers/install.ts'

const content = seededBytes(1_500_000)
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex')
let command
beforeAll(async () => {
  command = [
    join(npmPeer('helia-stores'), 'script.mjs'),
    await bundleScript(new URL('stores-exports.ts', import.meta.url)),
  ]
})

async function run(scenario) {
  const directory = temporaryDirectory()
  writeFileSync(join(directory, 'content'), content)
  const { stdout } = await promisify(execFile)(peerNode(), [...command, scenario, directory], { timeout: 100_000 })
  return { directory, ...JSON.parse(stdout) }
}

test('Helia adds, pins, collects and reads on our disk store, and we read what it left', async () => {
  const { directory, root, read } = await run('helia-on-ours')
  const node = await createNode({ directory: join(directory, 'repository') })
  onTestFinished(() => node.close())
  expect([read, digest(await collectBytes(node.cat(`${root}/file`)))]).toEqual([digest(content), digest(content)])
  expect((await node.usage()).blocks).toBe((await node.dag.stat(root)).blocks)
})

test.each(['blockstore-fs', 'helia'])(
  'our importer, databases and collection work on the store of %s',
  async (store) => {
    const node = await createNode()
    onTestFinished(() => node.close())
    expect(await run(store)).toMatchObject({
      cid: String((await node.add(content)).cid),
      removed: 1,
      absent: 'ERR_NOT_FOUND',
      reads: [digest(content), digest(content)],
    })
  },
)
