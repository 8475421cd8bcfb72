import { Component, type ReactNode, useEffect, useState } from 'react'

/** Shows why something that the user did has failed. */
export function report(error: Error): void {
  dispatchEvent(new CustomEvent('notice', { detail: error.message }))
}

export function Notice() {
  const [message, setMessage] = useState('')
  useEffect(() => {
    const show = (event: Event) => setMessage((event as CustomEvent<string>).detail)
    addEventListener('notice', show)
    return () => removeEventListener('notice', show)
  }, [])
  if (message === '') return null
  return (
    <p className="notice" role="alert">
      {message}
      <button type="button" className="plain" aria-label="Dismiss" onClick={() => setMessage('')}>
        ×
      </button>
    </p>
  )
}

export function Failure({ error }: { error: Error }) {
  return (
    <main className="sheet">
      <h1>This cannot be opened</h1>
      <p role="alert">{error.message}</p>
      <a href="/">Your projects</a>
    </main>
  )
}

/** A query that fails throws while its component is drawn. */
export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {}
  static getDerivedStateFromError = (error: Error) => ({ error })
  override render = () => (this.state.error ? <Failure error={this.state.error} /> : this.props.children)
}
