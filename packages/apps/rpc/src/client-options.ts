import type { OptionDefinition, OptionDefinitions } from '@hashloom/commands/internal'

const DONE: OptionDefinition = { type: 'string', help: 'The client has acted on it' }
const VERSION_1: OptionDefinition = { type: 'integer', default: 1, help: '', refused: 'the CID has version 1' }

/** The first four are from `ipfs`, and the last from `kubo-rpc-client`. */
const EVERYWHERE = { 'api-auth': DONE, 'repo-dir': DONE, 'config-file': DONE, debug: DONE, headers: DONE }

/** From `kubo-rpc-client`, which copies every option of a call into the query. Answers are always streamed. */
const BY_COMMAND: ReadonlyMap<string, OptionDefinitions> = new Map(
  Object.entries<OptionDefinitions>({
    add: { preload: { type: 'boolean', help: '', refused: 'there are no preload nodes' } },
    'block get': { path: DONE, 'local-resolve': DONE },
    'block put': { version: { ...VERSION_1, refused: 'format=v0 gives version 0' } },
    'dag put': { version: VERSION_1 },
    'dag resolve': { path: DONE },
    'files ls': { stream: DONE },
    'files read': { length: DONE },
    'files write': { length: DONE },
    id: { 'peer-id': DONE },
    'pin add': { stream: DONE },
    'pin ls': { paths: DONE },
    'pubsub sub': { 'on-error': DONE },
    'routing findpeer': { stream: DONE },
    'routing put': { stream: DONE },
  }),
)

/**
 * Options that Kubo's clients deal with themselves and then send along. Kubo passes over whatever it does not know.
 * Here an unknown option is refused, so these have to be known.
 */
export function clientOptions(name: string): OptionDefinitions {
  return { ...EVERYWHERE, ...BY_COMMAND.get(name) }
}
