import type { FilestoreWriter } from '@hashloom/filestore'
import type { ImportEntry } from '@hashloom/importer'
import { HashloomError } from '@hashloom/interface'
import type { CommandContext } from '../context.ts'
import type { InputEntry } from '../input.ts'
import { findFilestore, notEnabled } from '../setup/filestore.ts'

/** The writer for `--nocopy`, or with `copy` for `--fscache`, which needs none where there is no filestore. */
export async function filestoreWriter(
  { node, config, overRpc, signal }: CommandContext,
  copy: boolean,
): Promise<FilestoreWriter | undefined> {
  const filestore = findFilestore(await node())
  if (filestore === undefined && !copy) {
    throw notEnabled('either the filestore or the urlstore must be enabled to use nocopy', config)
  }
  // A client may be on another machine, where the same path holds something else.
  return filestore?.writer({ copy, check: overRpc, signal })
}

/** What records where the leaves of an entry lie. */
export async function leafRecorder(writer: FilestoreWriter, entry: InputEntry): Promise<ImportEntry['onLeaf']> {
  if (entry.content === undefined) return undefined
  if (entry.source !== undefined) return writer.from(entry.source)
  const name = entry.path === '' ? 'the input' : JSON.stringify(entry.path)
  const advice = 'name a file or a URL, or over RPC send the header Abspath with each file'
  throw new HashloomError(
    'ERR_INVALID',
    `missing file path or URL, can't create filestore reference to ${name}; ${advice}`,
  )
}
