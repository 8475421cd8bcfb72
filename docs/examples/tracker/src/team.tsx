// What every part of an open project needs to know.
import type { Member } from '@hashloom/members'
import { type CSSProperties, createContext, type ReactNode, use } from 'react'
import type { Project } from './issues.ts'

export interface Team {
  readonly db: Project
  /** The members, without the keeper. */
  readonly people: readonly Member[]
  /** Undefined once this person has been removed. */
  readonly me: Member | undefined
  /** These two only decide what is offered. Every replica checks each write by itself. */
  readonly mayWrite: boolean
  readonly mayAdmit: boolean
}

export const TeamContext = createContext<Team | null>(null)
export const useTeam = (): Team => use(TeamContext)!

export const nameOf = (member: Member | undefined): string => member?.name ?? 'Unnamed'

/** A colour comes from the signing key, so two people who take one name still look different. */
export const hueOf = (id = ''): number => Number.parseInt(id.slice(-4), 16) % 360 || 0

export function Avatar({ member }: { member: Member }) {
  return (
    <span className="avatar" title={nameOf(member)} style={{ '--hue': hueOf(member.id) } as CSSProperties}>
      {[...nameOf(member)][0]}
    </span>
  )
}

export function Panel({ title, children }: { title: string; children: ReactNode }) {
  const { db } = useTeam()
  return (
    <aside aria-label={title}>
      <div className="row">
        <h2 className="grow">{title}</h2>
        <a className="plain" href={`#${db.address}`} aria-label="Close">
          ×
        </a>
      </div>
      {children}
    </aside>
  )
}
