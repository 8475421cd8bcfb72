import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import { shortId, visible } from '../format.ts'

/** Text that a user or a peer has chosen. */
export function Name({ text }: { text: string }): VNode {
  return <bdi>{visible(text)}</bdi>
}

export function Copy(props: { text: string; class?: string; children: ComponentChildren }): VNode {
  const [copied, setCopied] = useState(false)
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(props.text)
      setCopied(true)
      setTimeout(() => setCopied(false), 1200)
    } catch {
      // Over plain HTTP from another machine, a page has no clipboard.
      prompt('Copy this:', props.text)
    }
  }
  return (
    <button type="button" class={props.class} title={`Copy ${visible(props.text)}`} onClick={copy}>
      {copied ? 'Copied' : props.children}
    </button>
  )
}

/** A CID, an address or an id, shortened. A click copies the whole. */
export function Id({ text }: { text: string }): VNode {
  return (
    <Copy class="id" text={text}>
      <Name text={shortId(text.replace(/^\/orbitdb\//, ''))} />
    </Copy>
  )
}

export type Tone = 'good' | 'busy' | 'bad' | 'plain'

export function Badge({ tone = 'plain', text }: { tone?: Tone | undefined; text: string }): VNode {
  return <span class={`badge ${tone}`}>{visible(text)}</span>
}

export function Problem({ error }: { error: Error | string | undefined }): VNode | null {
  if (error === undefined) return null
  return (
    <p class="problem" role="alert">
      <Name text={typeof error === 'string' ? error : error.message} />
    </p>
  )
}

export function Progress({ done, total, label }: { done: number; total: number; label: string }): VNode {
  return (
    <label class="progress">
      <Name text={label} />
      <progress value={done} max={Math.max(total, 1)} />
    </label>
  )
}
