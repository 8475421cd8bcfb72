import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { type Loading, type Paging, useAction } from '../hooks.ts'
import { Icon, type IconName } from './icon.tsx'
import { Name, Problem } from './text.tsx'

interface Titled {
  readonly title: ComponentChildren
  readonly tools?: ComponentChildren
  readonly children?: ComponentChildren
}

export function Heading({ title, children }: Titled): VNode {
  return (
    <header class="heading">
      <h1>{title}</h1>
      {children}
    </header>
  )
}

export function Card({ title, tools, children }: Titled): VNode {
  return (
    <section class="card">
      <header>
        <h2>{title}</h2>
        {tools && <div class="tools">{tools}</div>}
      </header>
      {children}
    </section>
  )
}

export function NameFilter({ onChange }: { onChange(text: string): void }): VNode {
  return (
    <input
      type="search"
      aria-label="Filter by name"
      placeholder="Filter by name"
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  )
}

/** One line of a list: what it is, some facts, and what can be done with it. A phone gives the facts a second line. */
export function Row({ icon, title, tools, children }: Titled & { icon?: IconName }): VNode {
  return (
    <li class="row">
      <div class="title">
        {icon && <Icon name={icon} />}
        <div>{title}</div>
      </div>
      <div class="facts">{children}</div>
      {tools && <div class="tools">{tools}</div>}
    </li>
  )
}

interface RowsProps<Item> {
  readonly of: Pick<Loading<readonly Item[]>, 'value' | 'error'>
  readonly paging?: Paging
  readonly empty: ComponentChildren
  children(item: Item): VNode
}

export function Rows<Item>({ of: { value, error }, paging, empty, children }: RowsProps<Item>): VNode {
  return (
    <>
      <Problem error={error} />
      {!error && !value?.length && <p class="empty">{value ? empty : 'Loading…'}</p>}
      <ul>{value?.slice(0, paging?.shown).map(children)}</ul>
      {paging && value && value.length > paging.shown && (
        <button type="button" class="more" onClick={paging.more}>
          Show more
        </button>
      )}
    </>
  )
}

/** The way from the top to `path`, each step a link. */
export function Crumbs({ top, path, link }: { top: string; path: string; link(path: string): string }): VNode {
  const names = path.split('/').filter(Boolean)
  return (
    <span class="crumbs">
      {[top, ...names].map((name, depth) => (
        <a key={depth} href={link(`/${names.slice(0, depth).join('/')}`)}>
          <Name text={name} />
        </a>
      ))}
    </span>
  )
}

interface ConfirmProps extends Titled {
  readonly verb: string
  readonly disabled?: boolean
  work(): Promise<unknown>
  onClose(): void
}

/** Asks before a change that takes something away. It stays open if the change fails. */
export function Confirm({ title, verb, disabled, work, onClose, children }: ConfirmProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null)
  const { busy, error, run } = useAction()
  useLayoutEffect(() => dialog.current!.showModal(), [])
  return (
    <dialog ref={dialog} onClose={onClose}>
      <h2>{title}</h2>
      {children}
      <Problem error={error} />
      <div class="tools">
        <button type="button" onClick={onClose}>
          Cancel
        </button>
        <button
          type="button"
          class="primary"
          disabled={busy || disabled}
          onClick={() => run(() => work().then(onClose))}
        >
          {verb}
        </button>
      </div>
    </dialog>
  )
}
