// The two ways into a project: start one, or follow an invitation.
import type { DatabaseInfo, HashloomNode } from '@hashloom/node'
import { type SubmitEvent, useEffect, useState } from 'react'
import { report } from './errors.tsx'
import { options } from './issues.ts'

function fieldsOf(event: SubmitEvent<HTMLFormElement>): Record<string, string> {
  event.preventDefault()
  return Object.fromEntries([...new FormData(event.currentTarget)].map(([key, value]) => [key, String(value).trim()]))
}

function Field({ label, name }: { label: string; name: string }) {
  return (
    <label>
      {label}
      <input name={name} required pattern=".*\S.*" maxLength={40} autoComplete="off" />
    </label>
  )
}

export function Welcome({ node }: { node: HashloomNode }) {
  const [projects, setProjects] = useState<DatabaseInfo[]>([])
  useEffect(() => void node.databases.list().then(setProjects, report), [node])

  async function start({ project, name }: Record<string, string>): Promise<void> {
    const db = await node.collection(project!, { access: 'members', ownerName: name })
    await db.close()
    location.hash = db.address
  }

  return (
    <main className="sheet">
      <img src="/icon.svg" alt="" width="40" height="40" />
      <h1>Track issues together</h1>
      <p>No account is needed. A project lives on its members' devices, and the server cannot read it.</p>
      {projects.map(({ address, name }) => (
        <a key={address} className="card" href={`#${address}`}>
          {name}
        </a>
      ))}
      <form onSubmit={(event) => start(fieldsOf(event)).catch(report)}>
        <Field label="Your name" name="name" />
        <Field label="Project" name="project" />
        <button type="submit" className="primary">
          Start a project
        </button>
      </form>
    </main>
  )
}

export function Join({ node, invitation }: { node: HashloomNode; invitation: string }) {
  const [progress, setProgress] = useState('')

  async function join({ name }: Record<string, string>): Promise<void> {
    setProgress('Asking to come in…')
    const db = await node.join(invitation, {
      ...options,
      type: 'collection',
      name,
      onStatus: ({ state }) =>
        setProgress(state === 'waiting' ? 'You will be let in when an admin opens the project.' : 'Loading issues…'),
    })
    await db.close()
    // In place of the invitation, which is a secret and has no use left.
    location.replace(`#${db.address}`)
  }

  function fail(error: Error): void {
    setProgress('')
    report(error)
  }

  return (
    <main className="sheet">
      <img src="/icon.svg" alt="" width="40" height="40" />
      <h1>You are invited to a project</h1>
      <form onSubmit={(event) => join(fieldsOf(event)).catch(fail)}>
        <Field label="Your name" name="name" />
        <button type="submit" className="primary" disabled={progress !== ''}>
          Join
        </button>
      </form>
      <p role="status">{progress}</p>
    </main>
  )
}
