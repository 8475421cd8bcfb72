import { encodeCar } from '@hashloom/car'
import { formatContentPath, parseCid } from '@hashloom/dag/paths'
import type { Block, BlockReader } from '@hashloom/interface'
import { unmetCondition } from '../conditions.ts'
import { shortDigest } from '../digest.ts'
import { MEDIA_TYPES } from '../formats.ts'
import { HttpError, quote, type Reply, startBody } from '../messages.ts'
import { isMissingName } from '../request-blocks.ts'
import { cacheHeaders, downloadHeaders, type Found, find, pathTo, type Visit } from '../visit.ts'
import { fileSize, type Selection, selectedBlocks } from './car-blocks.ts'

/** The blocks on a path are held until it is known to lead somewhere. */
const MAX_PATH_BYTES = 64 * 1024 * 1024

function oneOf<const T extends string>(
  name: string,
  value: string | null | undefined,
  allowed: readonly T[],
): T | undefined {
  if (value === null || value === undefined || allowed.includes(value as T))
    return (value ?? undefined) as T | undefined
  throw new HttpError(400, `unsupported CAR ${name} ${quote(value)}: it may be ${allowed.join(' or ')}`)
}

function byteRange(text: string): { from: number; to: number } {
  const [, first, last] = /^(-?\d+):(-?\d+|\*)$/.exec(text) ?? []
  const [from, to] = [Number(first), last === '*' ? Number.POSITIVE_INFINITY : Number(last)]
  if (first === undefined || (from < 0 === to < 0 && from > to)) {
    throw new HttpError(400, `invalid entity-bytes ${quote(text)}: it takes from:to in order, such as 0:1023 or -512:*`)
  }
  return { from, to }
}

function selectionOf({ query, format, options, request }: Visit): Selection & { readonly order: string } {
  const parameter = (name: string): string | undefined => query.get(`car-${name}`) || format.parameters.get(name)
  const range = query.get('entity-bytes')
  oneOf('version', parameter('version'), ['1'])
  return {
    scope:
      oneOf('dag-scope', query.get('dag-scope'), ['all', 'entity', 'block']) ?? (range === null ? 'all' : 'entity'),
    ...byteRange(range ?? '0:*'),
    duplicates: oneOf('dups', parameter('dups'), ['y', 'n']) === 'y',
    order: oneOf('order', parameter('order'), ['dfs', 'unk']) ?? 'dfs',
    codecs: options.codecs,
    signal: request.signal,
  }
}

export async function serveCar(visit: Visit): Promise<Reply> {
  const { request, route, site, blocks } = visit
  const selection = selectionOf(visit)
  const { scope, from, to, order, duplicates, signal } = selection
  const proof: Block[] = []
  let held = 0
  const recording: BlockReader = {
    async get(cid, options) {
      const bytes = await blocks.get(cid, options)
      held += bytes.length
      if (held > MAX_PATH_BYTES) throw new HttpError(400, `the blocks on the path are over ${MAX_PATH_BYTES} bytes`)
      proof.push({ cid, bytes })
      return bytes
    },
  }
  let found: Found | undefined
  try {
    found = await find(visit, route.names, recording)
  } catch (error) {
    // The blocks that were read prove that the name is absent, which a 404 could not.
    if (!isMissingName(error)) throw error
  }
  const inside = found !== undefined && found.remainder.length > 0 ? proof.pop() : undefined
  const last = inside ?? (found && { cid: found.cid, bytes: await blocks.get(found.cid, { signal }) })
  const size = scope === 'entity' && last !== undefined ? fileSize(last) : undefined
  // Of an empty file, 0:* asks for all that there is.
  if (size !== undefined && (size === 0 ? from > 0 : from >= size || to < -size)) {
    throw new HttpError(
      400,
      `entity-bytes ${quote(visit.query.get('entity-bytes')!)} is outside the ${size} bytes of the file`,
    )
  }

  const path = pathTo(visit, route.names)
  const variant = JSON.stringify([formatContentPath(path), scope, from, to, order, duplicates])
  const etag = `W/"${site.cid}.car.${await shortDigest(new TextEncoder().encode(variant))}"`
  const type = `${MEDIA_TYPES.car}; version=1; order=${order}; dups=${duplicates ? 'y' : 'n'}`
  const name = `${[site.cid, ...path.segments.slice(-1)].join('_')}.car`
  const headers = {
    ...cacheHeaders(visit, found?.roots ?? [site.cid], etag),
    ...downloadHeaders(visit, type, name),
    'Accept-Ranges': 'none',
  }
  const unmet = unmetCondition(request, headers)
  if (unmet !== undefined || request.method === 'HEAD') return unmet ?? { status: 200, headers }
  const car = encodeCar([found?.cid ?? parseCid('bafkqaaa')], selectedBlocks(blocks, proof, last, selection))
  return { status: 200, headers, body: await startBody(car) }
}
