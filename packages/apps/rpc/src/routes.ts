import type { Command, Registry } from '@hashloom/commands/internal'
import { HttpError } from './errors.ts'

const KUBO_PREFIX = '/api/v0/'
const OWN_PREFIX = '/api/hashloom/v1/'

/** Kubo's routes that answer 501, and why. Each covers the routes under it. */
export const UNSERVED: Readonly<Record<string, string>> = {
  'diag/datastore': "it reads Kubo's own keys",
  provide: 'announcements have no queue to edit; see stats/provide and routing/provide',
  'pubsub/reset': 'no sequence numbers are stored',
  'repo/migrate': 'there is one repository format',
  'swarm/addrs/autonat': '`id` lists the addresses that are confirmed',
  update: 'npm installs updates',
  'version/check': 'it compares the versions of Kubo peers',
}

export interface Route {
  readonly name: string
  readonly command: Command
  /** Kubo takes one more segment of the path as an argument. */
  readonly words: readonly string[]
}

export function isApiPath(path: string): boolean {
  return path.startsWith(KUBO_PREFIX) || path.startsWith(OWN_PREFIX)
}

/** Where the command with this full name is served. */
export function routeOf(name: string, registry: Registry): string {
  const words = name.split(' ')
  return (registry.topics.get(words[0]!)?.own ? OWN_PREFIX : KUBO_PREFIX) + words.join('/')
}

export async function findRoute(path: string, registry: Registry): Promise<Route> {
  const own = path.startsWith(OWN_PREFIX)
  const route = path.slice((own ? OWN_PREFIX : KUBO_PREFIX).length).replace(/\/$/, '')
  const segments = route.split('/')
  const commands = await registry.under(segments[0]!)
  const named = (count: number): Route | undefined => {
    const name = segments.slice(0, count).join(' ')
    const command = commands.get(name)
    const found = command !== undefined && `${path}/`.startsWith(`${routeOf(name, registry)}/`)
    return found ? { name, command, words: segments.slice(count) } : undefined
  }

  const exact = named(segments.length)
  const unserved = Object.keys(UNSERVED).find((each) => `${route}/`.startsWith(`${each}/`))
  if (exact?.command.run === undefined && unserved !== undefined && !own) {
    throw new HttpError(501, 'ERR_UNSUPPORTED', `${path} is not implemented: ${UNSERVED[unserved]}`)
  }
  const found = exact ?? named(segments.length - 1)
  if (found?.command.run === undefined) throw new HttpError(404, 'ERR_NOT_FOUND', `there is no route ${path}`)
  if (found.command.cliOnly) {
    throw new HttpError(404, 'ERR_NOT_FOUND', `'${found.name}' is not served by RPC; run it on the daemon's machine`)
  }
  return found
}
