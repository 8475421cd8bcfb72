import { type Call, etagOf, header } from './call.ts'
import { Refusal } from './status.ts'

/** One list of an `If` header: all its conditions must hold of one resource, by default that of the request. */
export interface ConditionList {
  readonly url: string | undefined
  readonly conditions: { readonly not: boolean; readonly token?: string; readonly etag?: string }[]
}

const PARTS = /\s*(?:<([^>]*)>)?\s*\(((?:\s*(?:not\s*)?(?:<[^>]*>|\[[^\]]*\]))+)\s*\)/giy
const CONDITION = /(not\s*)?(?:<([^>]*)>|\[([^\]]*)\])/gi
const MAX_LENGTH = 8192

export function parseIf(text = ''): ConditionList[] {
  if (text.length > MAX_LENGTH) throw new Refusal(431, `the If header has at most ${MAX_LENGTH} characters`)
  const lists: ConditionList[] = []
  let read = 0
  for (const [whole, tag, list] of text.matchAll(PARTS)) {
    const conditions = [...list!.matchAll(CONDITION)].map(([, not, token, etag]) => ({
      not: not !== undefined,
      ...(token === undefined ? { etag: etag! } : { token }),
    }))
    lists.push({ url: tag ?? lists.at(-1)?.url, conditions })
    read += whole.length
  }
  if (read < text.length) throw new Refusal(400, 'the If header cannot be read')
  return lists
}

async function holds(call: Call, { url, conditions }: ConditionList): Promise<boolean> {
  const path = url === undefined ? call.path : call.pathOf(url)
  const current = etagOf(path === call.path ? call.item : await call.vfs.stat(path, { signal: call.signal }))
  const locks = call.locks.covering(path)
  return conditions.every(
    ({ not, token, etag }) => not !== (token === undefined ? etag === current : locks.some((l) => l.token === token)),
  )
}

/** Throws unless the request's conditions hold. False if a reader has this version already. */
export async function checkConditions(call: Call, lists: readonly ConditionList[]): Promise<boolean> {
  const { item, request } = call
  const failed = (name: string): Refusal => new Refusal(412, `${name} does not hold of ${JSON.stringify(call.path)}`)
  let any = lists.length === 0
  for (const list of lists) any ||= await holds(call, list)
  if (!any) throw failed('If')

  const names = (tags: string): boolean =>
    item !== undefined && (tags === '*' || tags.split(/\s*,\s*/).includes(etagOf(item)!))
  const [match, noneMatch] = [header(call, 'if-match'), header(call, 'if-none-match')]
  if (match !== undefined && !names(match)) throw failed('If-Match')
  const since = match === undefined ? Date.parse(header(call, 'if-unmodified-since') ?? '') : Number.NaN
  if (item !== undefined && item.mtime! >= since + 1000) throw failed('If-Unmodified-Since')
  if (noneMatch === undefined || !names(noneMatch.replaceAll('W/"', '"'))) return true
  if (request.method === 'GET' || request.method === 'HEAD') return false
  throw failed('If-None-Match')
}
