import { useMembers } from '@hashloom/react'
import { useEffect, useState } from 'react'
import { Board } from './Board.tsx'
import { report } from './errors.tsx'
import { IssuePanel } from './IssuePanel.tsx'
import type { Project } from './issues.ts'
import { MembersPanel } from './MembersPanel.tsx'
import { AskKeeper, SyncStatus, WorkContext } from './sync.tsx'
import { Avatar, TeamContext } from './team.tsx'

/** The events that mean lost work or a stranger. Faults of the network show in the status. */
const ALARMS = ['ERR_VOID', 'ERR_QUOTA', 'ERR_OVERUSED']

export function Workspace({ db, self, panel }: { db: Project; self: string; panel: string }) {
  const [search, setSearch] = useState('')
  const [unsaved, setUnsaved] = useState(0)
  const members = useMembers(db)
  useEffect(() => {
    const alarm = (error: Error & { code?: string }) => void (ALARMS.includes(error.code!) && report(error))
    db.events.on('error', alarm)
    return () => void db.events.off('error', alarm)
  }, [db])
  if (members === undefined) return null

  const people = members.filter(({ role }) => role !== 'keeper')
  const me = people.find(({ id }) => id === self)
  const mayAdmit = me?.role === 'owner' || me?.role === 'admin'
  return (
    <TeamContext value={{ db, people, me, mayAdmit, mayWrite: mayAdmit || me?.role === 'writer' }}>
      <title>{db.name}</title>
      <header>
        <a href="/" aria-label="Your projects">
          <img src="/icon.svg" alt="" width="28" height="28" />
        </a>
        <h1>{db.name}</h1>
        <input
          type="search"
          placeholder="Search for whole words"
          aria-label="Search"
          onChange={({ target }) => setSearch(target.value.trim())}
        />
        <SyncStatus saving={unsaved > 0} />
        <a className="button row" href={`#${db.address}/members`}>
          <span className="faces">
            {people.slice(0, 4).map((member) => (
              <Avatar key={member.id} member={member} />
            ))}
          </span>
          Members
        </a>
      </header>
      {me === undefined && <p className="banner">You were removed from this project. This is your last copy of it.</p>}
      {mayAdmit && people.length === members.length && <AskKeeper />}
      <main className="workspace">
        <Board search={search} selected={panel} />
        <WorkContext value={setUnsaved}>
          {panel === 'members' ? <MembersPanel /> : panel !== '' && <IssuePanel key={panel} id={panel} />}
        </WorkContext>
      </main>
    </TeamContext>
  )
}
