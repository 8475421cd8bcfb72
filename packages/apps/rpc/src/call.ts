import {
  bindArguments,
  type Call,
  completeOptions,
  contentOf,
  GLOBAL_OPTIONS,
  type InputEntry,
  OptionReader,
  readLines,
  takesLines,
  withLines,
} from '@hashloom/commands/internal'
import { percentDecode } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import { clientOptions } from './client-options.ts'
import type { Connection } from './connection.ts'
import { boundaryOf, decodeEntries } from './multipart/decode.ts'
import type { Route } from './routes.ts'

const MAX_ARGUMENT_BYTES = 32 * 1024 * 1024

/** Reads a request's query, and as much of its body as holds arguments. */
export async function readCall(route: Route, query: string, connection: Connection): Promise<Call> {
  const { command } = route
  const reader = new OptionReader()
  const definitions = { ...clientOptions(route.name), ...GLOBAL_OPTIONS, ...command.options }
  reader.allow(definitions)
  let words = [...route.words]
  for (const pair of query.split('&')) {
    if (pair === '') continue
    const [name = '', ...rest] = pair.split('=').map((part) => decodeComponent(part.replaceAll('+', ' ')))
    if (name === 'arg') words.push(rest.join('='))
    else reader.read(name, rest.join('='))
  }
  const options = completeOptions(definitions, reader.values)
  if (options.encoding !== undefined && options.encoding !== 'json' && options.encoding !== 'text') {
    throw new HashloomError('ERR_INVALID', `invalid encoding: ${options.encoding}; there are json and text`)
  }

  const boundary = boundaryOf(connection.request.headers['content-type'])
  const required = command.files?.optional ? undefined : command.files?.name
  if (boundary === undefined && required !== undefined) throw missing(required)
  const files = atLeastOne(boundary === undefined ? [] : decodeEntries(connection.body(), boundary), required)
  if (command.files === undefined && takesLines(command, words) !== undefined) {
    words = await withLines(command, words, readLines(firstFile(files)))
  }
  return { args: bindArguments(command, words), options, files, signal: connection.signal, overRpc: true }
}

/** URLSearchParams would turn bytes that are not UTF-8 into another name. `text` has a character for each byte. */
export function decodeComponent(text: string): string {
  return percentDecode(text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`))
}

function missing(name: string): HashloomError {
  return new HashloomError('ERR_INVALID', `file argument '${name}' is required, as a multipart/form-data body`)
}

async function* atLeastOne(
  entries: AsyncIterable<InputEntry> | InputEntry[],
  required: string | undefined,
): AsyncIterable<InputEntry> {
  let empty = true
  for await (const entry of entries) {
    empty = false
    yield entry
  }
  if (empty && required !== undefined) throw missing(required)
}

async function* firstFile(entries: AsyncIterable<InputEntry>): AsyncIterable<Uint8Array> {
  for await (const entry of entries) {
    let size = 0
    for await (const chunk of contentOf(entry)) {
      size += chunk.length
      if (size > MAX_ARGUMENT_BYTES) {
        throw new HashloomError('ERR_LIMIT', `the arguments are over the limit of ${MAX_ARGUMENT_BYTES} bytes`)
      }
      yield chunk
    }
    return
  }
}
