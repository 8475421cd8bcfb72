// Tells the user where their work is: in this tab, on this device, or at the keeper.
import { useSyncStatus } from '@hashloom/react'
import { createContext, use, useEffect, useState } from 'react'
import { useTeam } from './team.tsx'

/** Counts the pieces of work that the database has not been given yet. */
export const WorkContext = createContext<(change: (count: number) => number) => void>(() => {})

/** While `isUnsaved`, the status says so, and the browser asks before it closes the tab. */
export function useUnsaved(isUnsaved: boolean): void {
  const count = use(WorkContext)
  useEffect(() => {
    if (!isUnsaved) return
    const hold = (event: Event) => event.preventDefault()
    addEventListener('beforeunload', hold)
    count((before) => before + 1)
    return () => {
      removeEventListener('beforeunload', hold)
      count((before) => before - 1)
    }
  }, [isUnsaved, count])
}

function describe(status: ReturnType<typeof useSyncStatus>): [state: string, label: string] {
  if (status === undefined) return ['busy', 'Connecting…']
  const { peers, pending, unsent, content, reason } = status
  if (peers.length === 0) return ['offline', 'Offline: saved on this device']
  if (reason ?? content?.problem) return ['offline', 'Not in sync']
  if (pending > 0) return ['busy', `Receiving ${pending}…`]
  if (unsent || content?.unsent) return ['busy', 'Sending…']
  // Only a keeper has the files too, and is still there when the others close their tabs.
  return content?.keepers.length ? ['synced', 'Up to date'] : ['busy', 'Not at the keeper yet']
}

export function SyncStatus({ saving }: { saving: boolean }) {
  const status = useSyncStatus(useTeam().db)
  const [state, label] = saving ? ['busy', 'Saving…'] : describe(status)
  return (
    <span className="state" data-state={state} role="status" title={status?.reason ?? status?.content?.problem}>
      {label}
    </span>
  )
}

/** Shown to an admin until a keeper is among the members, since a project can be started offline. */
export function AskKeeper() {
  const { db } = useTeam()
  const [problem, setProblem] = useState('')
  useEffect(() => {
    if (problem === '') db.members.addKeeper(KEEPER).catch((error: Error) => setProblem(error.message))
  }, [db, problem])
  if (problem === '') return null
  return (
    <p className="banner row" title={problem}>
      The keeper has not taken this project yet, so only its members' devices have it.
      <button type="button" onClick={() => setProblem('')}>
        Ask again
      </button>
    </p>
  )
}
