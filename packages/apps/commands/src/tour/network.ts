import { pushFolder } from '@hashloom/drive/node'
import { folderEntries } from '@hashloom/importer/node'
import { libp2pNetwork } from '@hashloom/libp2p'
import { type CID, createNode, type HashloomNode } from '@hashloom/node'
import { compareWithDisk } from './compare.ts'
import type { Recorded, TourOptions } from './local.ts'
import { count, expectThat, type Step, stopwatch } from './step.ts'

/** Starts a node on each repository, on loopback, and takes the folder from the first to the second. */
export async function* shareWithSecondNode(
  folder: string,
  [firstDirectory, secondDirectory]: readonly [string, string],
  { address, entry, files, bytes }: Recorded,
  options: TourOptions,
): AsyncGenerator<Step> {
  const { hidden, ignore, signal } = options
  const first = await createNode({ directory: firstDirectory, network: libp2pNetwork() })
  try {
    const peers = first.network.addresses
    const second = await createNode({ directory: secondDirectory, network: libp2pNetwork({ peers }) })
    try {
      await first.eventlog(address, { signal })
      const log = await second.eventlog<{ root: CID }>(address, { signal })
      await log.synced({ signal })
      const { root } = (await log.get(entry, { signal }))!
      yield { step: 'sync', text: `a second node received the log from ${peers[0]!.split('/p2p/')[0]}` }

      const speed = stopwatch()
      await second.pins.add(root, { signal })
      const fetched = speed(bytes)
      await compareWithDisk(second, root, folder, { hidden, ignore, signal })
      yield { step: 'fetch', text: `${count(files, 'file')} equal to the disk, ${fetched}` }

      yield* editAsDrive(folder, root, [first, second], options)
    } finally {
      await second.close()
    }
  } finally {
    await first.close()
  }
}

async function* editAsDrive(
  folder: string,
  root: CID,
  [first, second]: readonly [HashloomNode, HashloomNode],
  { hidden, ignore, signal }: TourOptions,
): AsyncGenerator<Step> {
  const imported = new Set(Array.from(folderEntries(folder, { hidden, ignore, name: '' }), ({ path }) => path))
  const drive = await first.drive('tour', { write: [first.identity.id, second.identity.id], signal })
  await pushFolder(drive, folder, { repository: first.repository, exclude: (path) => !imported.has(path), signal })
  const before = await drive.root({ signal })
  expectThat(before.equals(root), `as a drive, ${folder} has the root ${before}; did it change during the tour?`)
  yield { step: 'drive', text: `the folder as a drive that both may write to: ${before}` }

  const replica = await second.drive(drive.address, { signal })
  await replica.synced({ signal })
  const name = `from-${second.identity.id.slice(0, 8)}.txt`
  await replica.write(`/${name}`, 'Hello from the second node\n', { signal })
  await drive.synced({ signal })
  const after = await drive.root({ signal })
  const agreed = !after.equals(before) && after.equals(await replica.root({ signal }))
  expectThat(agreed, `the two nodes do not agree on the drive ${drive.address}`)
  yield { step: 'edit', text: `the second node added a file; both now have ${after}` }
}
