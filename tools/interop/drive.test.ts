import { join } from 'node:path'
import { pullFolder } from '@hashloom/drive/node'
import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { createKubo } from '../peers/kubo.ts'

test.each([undefined, 'unixfs-v1-2025'] as const)(
  'three partitioned nodes heal to the root that Kubo gives for a checkout (profile %s)',
  async (profile) => {
    const kubo = createKubo()
    onTestFinished(() => kubo.remove())
    if (profile) kubo.text('config', 'profile', 'apply', profile)
    const hub = memoryHub()
    const nodes = await Promise.all([0, 1, 2].map(() => createNode({ network: hub.network() })))
    onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.close()))))
    const drives = await Promise.all(nodes.map((node) => node.drive('shared', { write: ['*'], profile })))
    const [a, b, c] = drives as [(typeof drives)[0], (typeof drives)[0], (typeof drives)[0]]

    const large = seededBytes(3_000_000)
    for (const [index, drive] of drives.entries()) {
      await drive.write('/contested.txt', `by ${index}`)
      // Long names, so that the three writers' files together make a sharded directory.
      await drive.batch(
        Array.from({ length: 350 }, (_, n) => ({
          op: 'write',
          path: `/many/${`${index}-${n}`.padEnd(240, 'x')}`,
          content: 'same',
        })),
      )
    }
    await a.write('/.hidden/large', large)
    await a.write('/both', 'a file')
    await b.write('/both/inner', 'in a directory')
    await b.mkdir('/empty')
    await c.symlink('/link', 'both/inner')
    await c.write('/gone', 'removed')
    await c.rm('/gone')

    const last = (await Promise.all(drives.map((drive) => drive.heads()))).flat().toSorted()
    for (const [index, node] of nodes.entries())
      await node.network.connect(nodes[(index + 1) % 3]!.network.addresses[0]!)
    // A replica has three heads as soon as it has some of each writer's entries, so the count alone would not do.
    const heads = () => Promise.all(drives.map(async (drive) => (await drive.heads()).toSorted()))
    await expect.poll(heads, { timeout: 60_000 }).toEqual([last, last, last])
    const root = String(await a.root())
    expect([String(await b.root()), String(await c.root())]).toEqual([root, root])
    expect((await nodes[0]!.stat(`${root}/many`)).sharded).toBe(true)

    const versions = (await c.conflicts())
      .flatMap((conflict) => conflict.versions)
      .filter(({ type }) => type === 'file')
    expect((await Promise.all(versions.map((version) => collectText(c.read(version))))).sort()).toEqual([
      'a file',
      'by 0',
      'by 1',
      'by 2',
    ])
    expect(await collectText(a.read((await collect(a.history('/gone')))[1]!))).toBe('removed')

    const folder = join(temporaryDirectory(), 'checkout')
    await pullFolder(b, folder, { repository: nodes[1]!.repository })
    expect(kubo.text('add', '-r', '--hidden', '-Q', '--only-hash', '--ignore=*conflict*', folder)).toBe(root)

    expect(kubo.run(['dag', 'import'], { input: await collectBytes(nodes[1]!.dag.export(root)) }).status).toBe(0)
    expect(Buffer.compare(kubo.run(['cat', `${root}/.hidden/large`]).stdout, large)).toBe(0)
  },
)
