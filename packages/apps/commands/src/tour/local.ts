import { type FolderOptions, folderEntries } from '@hashloom/importer/node'
import type { AbortOptions } from '@hashloom/interface'
import { type CID, createNode } from '@hashloom/node'
import { compareWithDisk } from './compare.ts'
import { count, expectThat, type Step, stopwatch } from './step.ts'

export interface TourOptions extends Pick<FolderOptions, 'hidden' | 'ignore'>, AbortOptions {
  /** Hears how many bytes have been imported. */
  readonly onProgress?: ((bytes: number) => void) | undefined
}

export interface Recorded {
  readonly root: CID
  readonly files: number
  readonly bytes: number
  /** The address of the log, and the hash of the entry that names `root`. */
  readonly address: string
  readonly entry: string
}

export async function* importAndRecord(
  folder: string,
  directory: string,
  options: TourOptions,
): AsyncGenerator<Step, Recorded> {
  const { hidden, ignore, signal, onProgress } = options
  const node = await createNode({ directory })
  try {
    const speed = stopwatch()
    const added = node.addAll(folderEntries(folder, { hidden, ignore, name: 'folder' }), {
      signal,
      onProgress: onProgress && (({ total }) => onProgress(total)),
    })
    let [files, bytes] = [0, 0]
    let root!: CID
    for await (const { cid, type, size } of added) {
      if (type === 'file') files++
      bytes += size
      root = cid
    }
    yield { step: 'import', text: `${count(files, 'file')}, ${speed(bytes)}` }
    yield { step: 'cid', text: String(root) }

    const log = await node.eventlog('imports', { signal })
    const entry = await log.add({ root, files, bytes }, { signal })
    yield { step: 'log', text: `signed and appended to ${log.address}` }
    return { root, files, bytes, address: log.address, entry }
  } finally {
    await node.close()
  }
}

export async function* reopenAndCheck(
  folder: string,
  directory: string,
  { root, files, bytes, address, entry }: Recorded,
  { hidden, ignore, signal }: TourOptions,
): AsyncGenerator<Step> {
  const node = await createNode({ directory })
  // It shares the blocks but none of the indexes, so it takes each entry as a stranger's and checks its signature.
  const stranger = await createNode({ blocks: node.repository.blocks })
  try {
    const heads = await (await node.eventlog(address, { signal })).heads({ signal })
    const copy = await stranger.eventlog<{ root: CID }>(address, { signal })
    await copy.merge(heads, { signal })
    expectThat(root.equals((await copy.get(entry, { signal }))?.root), `the log does not name ${root}`)
    const { blocks } = await node.usage({ signal })
    yield { step: 'reopen', text: `${count(blocks, 'block')}; the log's signature holds, and it names that CID` }

    const speed = stopwatch()
    await compareWithDisk(node, root, folder, { hidden, ignore, signal })
    yield { step: 'read', text: `${count(files, 'file')} equal to the disk, ${speed(bytes)}` }
  } finally {
    await stranger.close()
    await node.close()
  }
}
