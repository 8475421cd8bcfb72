// What a project holds. It needs no browser, so a Node program can import it too.
import { type Attachment, CID, type Collection, type Database, type WithMembers } from '@hashloom/node'
import * as v from 'valibot'

export const STATUSES = ['To do', 'In progress', 'Done'] as const
export type Status = (typeof STATUSES)[number]

const attachment = v.custom<Attachment>((value) => {
  const { cid, size } = Object(value)
  return CID.asCID(cid) !== null && typeof size === 'number'
})

const issue = v.object({
  _id: v.string(),
  title: v.string(),
  status: v.picklist(STATUSES),
  created: v.number(),
  votes: v.number(),
  labels: v.array(v.string()),
  /** A member's id, or empty. */
  assignee: v.string(),
  files: v.array(v.object({ name: v.string(), content: attachment })),
  /** A copy of the shared description, which indexes cannot see. */
  text: v.string(),
})
export type Issue = v.InferOutput<typeof issue>

/** For every call that opens a project. Indexes are local, so each device declares them. */
export const options = {
  validate: issue,
  indexes: { board: ['status', 'created'], words: { words: ['title', 'labels', 'text'] } },
} as const

export type Issues = Collection<Issue, keyof typeof options.indexes>
export type Project = Database<Issues> & WithMembers

export function newIssue(title: string, status: Status): Issue {
  const empty = { votes: 0, labels: [], assignee: '', files: [], text: '' }
  return { _id: crypto.randomUUID(), title, status, created: Date.now(), ...empty }
}
