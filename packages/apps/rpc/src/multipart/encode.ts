import type { InputEntry } from '@hashloom/commands/internal'
import { encodeName, percentEncode } from '@hashloom/filenames'
import { toGoMode } from './mode.ts'

/**
 * The body that Kubo's client would send for these entries. Not `FormData`, which needs the list of all files before it
 * sends the first, and the size of each, so also of standard input. A test has busboy read what this writes.
 */
export async function* encodeEntries(
  entries: AsyncIterable<InputEntry> | Iterable<InputEntry>,
  boundary: string,
): AsyncIterable<Uint8Array> {
  let newline = ''
  for await (const { path, content, target, source, mode, mtime } of entries) {
    const query = new URLSearchParams()
    if (mode) query.set('mode', `0${toGoMode(mode).toString(8)}`)
    if (mtime) query.set('mtime', String(mtime.secs))
    if (mtime?.nsecs) query.set('mtime-nsecs', String(mtime.nsecs))
    const field = query.size > 0 ? `file?${query}` : 'file'
    const type = content !== undefined ? 'octet-stream' : target !== undefined ? 'symlink' : 'x-directory'
    const disposition = `Content-Disposition: form-data; name="${field}"; filename="${percentEncode(path)}"`
    const origin = source === undefined ? '' : `Abspath-Encoded: ${percentEncode(source)}\r\n`
    yield encodeName(
      `${newline}--${boundary}\r\n${disposition}\r\n${origin}Content-Type: application/${type}\r\n\r\n${target ?? ''}`,
    )
    if (content !== undefined) yield* content
    newline = '\r\n'
  }
  yield Buffer.from(`${newline}--${boundary}--\r\n`)
}
