// Each control writes only its own field, so people who edit one issue side by side undo nothing of each other's.
import type { Patch } from '@hashloom/node'
import { useRecord } from '@hashloom/react'
import { Description } from './Description.tsx'
import { report } from './errors.tsx'
import { Files } from './Files.tsx'
import { Entry, Title } from './fields.tsx'
import { type Issue, STATUSES, type Status } from './issues.ts'
import { nameOf, Panel, useTeam } from './team.tsx'

export function IssuePanel({ id }: { id: string }) {
  const { db, mayWrite } = useTeam()
  const item = useRecord(db, id)
  const remove = () => confirm('Delete this issue for everybody?') && db.del(id).catch(report)
  return (
    <Panel title="Issue">
      {item === null && <p className="faint">This issue was deleted, or has not arrived yet.</p>}
      {item && (item.invalid ? <p role="alert">{item.invalid}</p> : <Details issue={item.value} />)}
      {item && mayWrite && (
        <button type="button" className="danger" onClick={remove}>
          Delete issue
        </button>
      )}
    </Panel>
  )
}

function Details({ issue }: { issue: Issue }) {
  const { db, people, mayWrite } = useTeam()
  const patch = (changes: Patch<Issue>) => db.patch(issue._id, changes)
  const change = (changes: Patch<Issue>) => patch(changes).catch(report)
  return (
    <>
      <fieldset disabled={!mayWrite}>
        <Title value={issue.title} onSave={(title) => patch({ set: { title } })} />
        <div className="row">
          <select
            aria-label="Status"
            value={issue.status}
            onChange={({ target }) => change({ set: { status: target.value as Status } })}
          >
            {STATUSES.map((status) => (
              <option key={status}>{status}</option>
            ))}
          </select>
          <select
            aria-label="Assignee"
            value={issue.assignee}
            onChange={({ target }) => change({ set: { assignee: target.value } })}
          >
            <option value="">Unassigned</option>
            {people.map((member) => (
              <option key={member.id} value={member.id}>
                {nameOf(member)}
              </option>
            ))}
          </select>
          <button type="button" aria-label="Vote" onClick={() => change({ inc: { votes: 1 } })}>
            ▲&nbsp;{issue.votes}
          </button>
        </div>
        <div className="row wrap">
          {issue.labels.map((label) => (
            <button key={label} type="button" className="label" onClick={() => change({ remove: { labels: [label] } })}>
              {label} ×
            </button>
          ))}
          <Entry label="Add a label" onEnter={(label) => patch({ add: { labels: [label] } })} />
        </div>
      </fieldset>
      <h2>Description</h2>
      <Description id={issue._id} />
      <h2>Attachments</h2>
      <Files issue={issue} />
    </>
  )
}
