import { type SubmitEvent, useState } from 'react'
import { report } from './errors.tsx'
import { useUnsaved } from './sync.tsx'

/** A line that is written at Enter. It is free for the next at once, and gets back what could not be saved. */
export function Entry({ label, onEnter }: { label: string; onEnter(text: string): Promise<unknown> }) {
  const [text, setText] = useState('')
  function submit(event: SubmitEvent): void {
    event.preventDefault()
    if (text.trim() === '') return
    setText('')
    onEnter(text.trim()).catch((error) => {
      setText((since) => `${text} ${since}`.trim())
      report(error)
    })
  }
  return (
    <form className="entry" onSubmit={submit}>
      <input placeholder={label} aria-label={label} value={text} onChange={({ target }) => setText(target.value)} />
    </form>
  )
}

/** Follows `value`, except while it is being typed in. It is written when the focus leaves. */
export function Title({ value, onSave }: { value: string; onSave(text: string): Promise<unknown> }) {
  const [draft, setDraft] = useState<string>()
  useUnsaved(draft !== undefined)
  async function save(): Promise<void> {
    if (draft?.trim()) await onSave(draft.trim())
    setDraft((now) => (now === draft ? undefined : now))
  }
  return (
    <input
      className="heading"
      aria-label="Title"
      value={draft ?? value}
      onChange={({ target }) => setDraft(target.value)}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
      onBlur={() => save().catch(report)}
    />
  )
}
