import type { CollectionItem } from '@hashloom/node'
import { useCount, useLiveQuery } from '@hashloom/react'
import { type DragEvent, useCallback, useState } from 'react'
import { report } from './errors.tsx'
import { Entry } from './fields.tsx'
import { type Issue, newIssue, STATUSES, type Status } from './issues.ts'
import { Avatar, useTeam } from './team.tsx'

const PAGE = 25
const DRAGGED = 'application/x-issue'

interface View {
  readonly search: string
  /** The key of the issue that is open. */
  readonly selected: string
}

export function Board(view: View) {
  return (
    <div className="board">
      {STATUSES.map((status) => (
        <Column key={status} status={status} {...view} />
      ))}
    </div>
  )
}

function Column({ status, search, selected }: View & { status: Status }) {
  const { db, mayWrite } = useTeam()
  const [limit, setLimit] = useState(PAGE)
  const filter = useCallback((issue: Issue) => issue.status === status, [status])
  const index = search === '' ? 'board' : 'words'
  const query = search === '' ? { eq: status, reverse: true } : { search, filter }
  const items = useLiveQuery(db, index, { ...query, limit })
  const total = useCount(db, index, query)

  function drop(event: DragEvent): void {
    event.preventDefault()
    const key = event.dataTransfer.getData(DRAGGED)
    if (key !== '') db.patch(key, { set: { status } }).catch(report)
  }

  return (
    <section aria-label={status} onDragOver={(event) => mayWrite && event.preventDefault()} onDrop={drop}>
      <h2>
        {status} <span className="count">{total}</span>
      </h2>
      {mayWrite && <Entry label="Add an issue" onEnter={(title) => db.put(newIssue(title, status))} />}
      {items?.map((item) => (
        <Card key={item.key} item={item} isOpen={item.key === selected} />
      ))}
      {items?.length === 0 && <p className="faint">{search === '' ? 'Nothing here' : 'No match'}</p>}
      {(total ?? 0) > limit && (
        <button type="button" onClick={() => setLimit(limit + PAGE)}>
          Show more
        </button>
      )}
    </section>
  )
}

function Card({ item: { key, value, invalid }, isOpen }: { item: CollectionItem<Issue>; isOpen: boolean }) {
  const { db, people } = useTeam()
  const assignee = people.find(({ id }) => id === value.assignee)
  return (
    <a
      className="card"
      href={`#${db.address}/${key}`}
      aria-current={isOpen}
      onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED, String(key))}
    >
      <span className="title">{invalid ? 'An issue that cannot be shown' : value.title}</span>
      {!invalid && (
        <span className="row wrap faint">
          {value.labels.map((label) => (
            <span key={label} className="label">
              {label}
            </span>
          ))}
          {value.votes > 0 && <span>▲ {value.votes}</span>}
          {value.files.length > 0 && <span>{value.files.length} attached</span>}
          {assignee && <Avatar member={assignee} />}
        </span>
      )}
    </a>
  )
}
