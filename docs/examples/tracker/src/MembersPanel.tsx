import type { Member, Role } from '@hashloom/members'
import { useState } from 'react'
import { report } from './errors.tsx'
import { Avatar, nameOf, Panel, useTeam } from './team.tsx'

export function MembersPanel() {
  const { people, mayAdmit } = useTeam()
  return (
    <Panel title="Members">
      <ul>
        {people.map((member) => (
          <Person key={member.id} member={member} />
        ))}
      </ul>
      {mayAdmit && <Invite />}
    </Panel>
  )
}

function RoleSelect({ label, role, onRole }: { label: string; role: Role; onRole(role: Role): void }) {
  const { me } = useTeam()
  return (
    <select aria-label={label} value={role} onChange={({ target }) => onRole(target.value as Role)}>
      <option>reader</option>
      <option>writer</option>
      {me?.role === 'owner' && <option>admin</option>}
    </select>
  )
}

function Person({ member }: { member: Member }) {
  const { db, me, mayAdmit } = useTeam()
  const { id, role } = member
  const name = nameOf(member)
  const isBelowMe = mayAdmit && role !== 'owner' && role !== me?.role
  const remove = () =>
    confirm(`Remove ${name}? What they have written and not yet sent will be lost.`) &&
    db.members.remove(id).catch(report)
  return (
    <li className="row">
      <Avatar member={member} />
      <span className="grow">
        {name} {id === me?.id && <span className="faint">(you)</span>}
      </span>
      {isBelowMe ? (
        <>
          <RoleSelect label={`Role of ${name}`} role={role} onRole={(to) => db.members.setRole(id, to).catch(report)} />
          <button type="button" className="plain" aria-label={`Remove ${name}`} onClick={remove}>
            ×
          </button>
        </>
      ) : (
        <span className="faint">{role}</span>
      )}
    </li>
  )
}

function Invite() {
  const { db } = useTeam()
  const [role, setRole] = useState<Role>('writer')
  const [link, setLink] = useState('')

  async function invite(): Promise<void> {
    setLink(`${location.origin}/#${await db.members.invite({ role, peers: [KEEPER] })}`)
  }
  function choose(chosen: Role): void {
    setRole(chosen)
    setLink('')
  }

  return (
    <>
      <h2>Invite somebody</h2>
      <p className="faint">A link lets one person in, within a week. Pass it on privately.</p>
      <div className="row">
        <RoleSelect label="Role to give" role={role} onRole={choose} />
        <button type="button" className="primary" onClick={() => invite().catch(report)}>
          Make a link
        </button>
      </div>
      {link !== '' && (
        <div className="row">
          <input className="grow" readOnly aria-label="Invitation link" value={link} />
          <button type="button" onClick={() => navigator.clipboard.writeText(link).catch(report)}>
            Copy
          </button>
        </div>
      )}
    </>
  )
}
