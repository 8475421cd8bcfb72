import { useState } from 'react'
import { report } from './errors.tsx'
import type { Issue } from './issues.ts'
import { useUnsaved } from './sync.tsx'
import { useTeam } from './team.tsx'

type Attached = Issue['files'][number]

const formatSize = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`

export function Files({ issue }: { issue: Issue }) {
  const { db, mayWrite } = useTeam()
  const [adding, setAdding] = useState(false)
  useUnsaved(adding)

  async function attach(input: HTMLInputElement): Promise<void> {
    setAdding(true)
    for (const file of [...input.files!]) {
      await db.attachments
        .add(file)
        .then((content) => db.patch(issue._id, { add: { files: [{ name: file.name, content }] } }))
        .catch(report)
    }
    input.value = ''
    setAdding(false)
  }

  return (
    <div className="files">
      {issue.files.map((file) => (
        <div key={String(file.content.cid)} className="row">
          <Download {...file} />
          {mayWrite && (
            <button
              type="button"
              className="plain"
              aria-label="Remove the file"
              onClick={() => db.patch(issue._id, { remove: { files: [file] } }).catch(report)}
            >
              ×
            </button>
          )}
        </div>
      ))}
      {mayWrite && (
        <label className="button upload">
          {adding ? 'Encrypting…' : 'Attach files'}
          <input type="file" multiple disabled={adding} onChange={({ target }) => attach(target)} />
        </label>
      )}
    </div>
  )
}

/** A file is fetched when it is asked for, from a member or the keeper. */
function Download({ name, content }: Attached) {
  const { db } = useTeam()
  const [done, setDone] = useState<number>()

  async function download(): Promise<void> {
    const parts: Blob[] = []
    setDone(0)
    for await (const bytes of db.attachments.read(content)) {
      parts.push(new Blob([bytes.slice()]))
      setDone((before = 0) => before + bytes.length)
    }
    // A blob's URL has this page's origin, so it never gets a type that could run a script.
    const href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }))
    Object.assign(document.createElement('a'), { href, download: name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  const start = () => download().catch(report)
  return (
    <button
      type="button"
      className="row grow"
      disabled={done !== undefined}
      onClick={() => start().then(() => setDone(undefined))}
    >
      <span className="grow">{name}</span>
      <span className="faint">
        {done !== undefined && `${formatSize(done)} of `}
        {formatSize(content.size)}
      </span>
    </button>
  )
}
