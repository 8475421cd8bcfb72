import { createHash } from 'node:crypto'
import { type FolderOptions, folderEntries } from '@hashloom/importer/node'
import type { AbortOptions } from '@hashloom/interface'
import type { CID, HashloomNode } from '@hashloom/node'
import { expectThat } from './step.ts'

async function digest(content: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256')
  for await (const bytes of content) hash.update(bytes)
  return hash.digest('hex')
}

/** Reads all that is under `root`, and rejects unless the folder holds exactly the same. */
export async function compareWithDisk(
  node: HashloomNode,
  root: CID,
  folder: string,
  { signal, ...options }: FolderOptions & AbortOptions,
): Promise<void> {
  const onDisk = new Map(Array.from(folderEntries(folder, { ...options, name: '' }), (entry) => [entry.path, entry]))
  for await (const { path, cid, type, target } of node.walk(root, { signal })) {
    const entry = onDisk.get(path)
    onDisk.delete(path)
    const same =
      entry?.content === undefined
        ? entry !== undefined && type !== 'file' && target === entry.target
        : type === 'file' && (await digest(node.cat(cid, { signal }))) === (await digest(entry.content))
    expectThat(same, `${JSON.stringify(path)} is not as it is in ${folder}; did it change during the tour?`)
  }
  const [missing] = onDisk.keys()
  expectThat(missing === undefined, `${JSON.stringify(missing)} is in ${folder}, but not under ${root}`)
}
