import { type Inputs, useEffect, useState } from 'preact/hooks'
import { type Params, queryOf } from './rpc.ts'

/** A slow question is asked less often, so that an open console takes a small share of the daemon's time. */
const REST_FACTOR = 5
/** How many more rows "Show more" brings. */
const PAGE = 50

export interface Loading<Value> {
  /** The latest answer. It stays while a newer one is awaited, and after a failure. */
  readonly value?: Value | undefined
  readonly error?: Error | undefined
  reload(): void
}

/** Asks at once, when `inputs` change, and then every `every` ms while the tab is in view. */
export function useLoad<Value>(
  load: (options: { signal: AbortSignal }) => Promise<Value>,
  inputs: Inputs,
  every = 3000,
): Loading<Value> {
  const [state, setState] = useState<{ value?: Value; error?: Error }>({})
  const [round, setRound] = useState(0)
  useEffect(() => {
    const stop = new AbortController()
    const { signal } = stop
    let timer: number | undefined
    async function ask(first: boolean): Promise<void> {
      const start = performance.now()
      try {
        if (first || !document.hidden) {
          const value = await load({ signal })
          if (!signal.aborted) setState({ value })
        }
      } catch (error) {
        if (!signal.aborted) setState(({ value }) => ({ value, error: error as Error }))
      }
      if (signal.aborted || every === Number.POSITIVE_INFINITY) return
      timer = setTimeout(ask, Math.max(every, REST_FACTOR * (performance.now() - start)), false)
    }
    void ask(true)
    return () => {
      stop.abort()
      clearTimeout(timer)
    }
  }, [...inputs, round])
  return { ...state, reload: () => setRound((count) => count + 1) }
}

export interface Action {
  readonly busy: boolean
  readonly error: Error | undefined
  run(work: () => Promise<unknown>): Promise<void>
}

/** Something that the user has asked for. `after` is called however it ends. */
export function useAction(after?: () => void): Action {
  const [{ busy, error }, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false })
  async function run(work: () => Promise<unknown>): Promise<void> {
    setState({ busy: true })
    try {
      await work()
      setState({ busy: false })
    } catch (error) {
      setState({ busy: false, error: error as Error })
    }
    after?.()
  }
  return { busy, error, run }
}

export interface Paging {
  /** How many rows to show. Load one more, to learn whether there are more. */
  readonly shown: number
  more(): void
}

export function usePaging(): Paging {
  const [shown, setShown] = useState(PAGE)
  return { shown, more: () => setShown(shown + PAGE) }
}

/** The URL's fragment, which says what is in view. */
export function useFragment(): string {
  const [fragment, setFragment] = useState(location.hash)
  useEffect(() => {
    const follow = (): void => setFragment(location.hash)
    addEventListener('hashchange', follow)
    follow()
    return () => removeEventListener('hashchange', follow)
  }, [])
  return fragment.slice(1)
}

export function linkTo(view: string, params: Params = {}): string {
  return `#/${view}?${queryOf(params)}`.replace(/\?$/, '')
}

/** A form's `onSubmit`, which is given the text of its fields. */
export function onFields(use: (fields: Record<string, string>, form: HTMLFormElement) => void): (event: Event) => void {
  return (event) => {
    event.preventDefault()
    const form = event.currentTarget as HTMLFormElement
    use(Object.fromEntries(new FormData(form)) as Record<string, string>, form)
  }
}
