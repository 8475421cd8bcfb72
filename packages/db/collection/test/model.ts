// A plain model of a collection. It keeps every write for ever, together with all that its author had seen.

export interface Event {
  readonly writer: number
  /** The wall clock. Concurrent events never share one. */
  readonly time: number
  readonly key: string
  readonly kind: 'put' | 'del' | 'set' | 'unset' | 'add' | 'remove' | 'inc'
  readonly field?: string
  readonly value?: unknown
  readonly past: ReadonlySet<Event>
}

const is =
  (...kinds: string[]) =>
  (event: Event) =>
    kinds.includes(event.kind)
const unseen = (events: Event[], by: Event[]) => events.filter((event) => !by.some(({ past }) => past.has(event)))
const latestFirst = (events: Event[]) => events.toSorted((a, b) => b.time - a.time)
const livePuts = (events: Event[]) => latestFirst(unseen(events.filter(is('put')), events.filter(is('put', 'del'))))
const of = (events: Iterable<Event>, key: string) => [...events].filter((event) => event.key === key)

/** A patch goes when all the puts that it built on are deleted. */
function stands(event: Event, events: Event[]): boolean {
  return event.kind === 'put' || unseen(livePuts(of(event.past, event.key)), events.filter(is('del'))).length > 0
}

/** The record, with its labels sorted, and the values of its title that are in dispute. */
export function modelRecord(known: Iterable<Event>, key: string) {
  const events = of(known, key)
  const puts = livePuts(events)
  if (puts.length === 0) return undefined
  const whole = events.filter(is('put', 'del'))
  const to = (field: string, ...kinds: string[]) =>
    events.filter((event) => is(...kinds)(event) && event.field === field)
  const live = (candidates: Event[], rivals: Event[]) =>
    unseen(candidates, [...whole, ...rivals]).filter((event) => stands(event, events))

  function values(field: string, bases: Event[], read: (record) => unknown) {
    const writes = to(field, 'set', 'unset')
    const candidates = live([...bases.filter(({ value }) => read(value) !== undefined), ...writes], writes)
    return latestFirst(candidates).map((event) => (event.kind === 'put' ? read(event.value) : event.value))
  }

  const labels = [...'xyz'].filter((label) => {
    const edits = to('labels', 'add', 'remove').filter(({ value }) => value === label)
    return live([...(puts[0]!.value.labels.includes(label) ? [puts[0]!] : []), ...edits.filter(is('add'))], edits)
      .length
  })

  // An increment carries on its writer's earlier ones, unless it had seen them go.
  const increments = to('votes', 'inc')
  const counted = unseen(increments, [...whole, ...to('votes', 'set', 'unset')]).filter((event) => {
    const run = increments.filter(({ writer, past }) => writer === event.writer && past.has(event))
    const chain = [event, ...run.sort((a, b) => a.past.size - b.past.size)]
    return chain.every((link, at) => stands(link, at + 1 < chain.length ? of(chain[at + 1]!.past, key) : events))
  })
  const [base] = values('votes', puts, (record) => record.votes) as (number | undefined)[]

  const titles = values('title', puts, (record) => record.title)
  const record = {
    _id: key,
    title: titles[0],
    meta: {
      a: values('meta.a', [puts[0]!], (record) => record.meta.a)[0],
      b: values('meta.b', [puts[0]!], (record) => record.meta.b)[0],
    },
    labels,
    votes: counted.length > 0 ? counted.reduce((sum, { value }) => sum + value, base ?? 0) : base,
  }
  return { record, titles: [...new Set(titles)] }
}
