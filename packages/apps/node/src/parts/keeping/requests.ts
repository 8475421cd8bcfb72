// A member asks a server to keep a database: one DAG-CBOR map each way, which ends where the stream does.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { Database } from '@hashloom/database'
import { HashloomError, hasCode, messageOf, type PeerStream } from '@hashloom/interface'
import type { WithMembers } from '@hashloom/members'
import { describeInvitation, invitationId } from '@hashloom/members/joining'
import { checkProtection } from '@hashloom/protection'
import { onAbort, withSignal } from '@hashloom/tasks'
import type { AddKeeperOptions } from '../../api/keeper.ts'
import type { Context } from '../../context.ts'
import type { Accounts, Later } from './accounts.ts'
import { KEEP_PROTOCOL } from './protocol.ts'

const MAX_MESSAGE = 64 * 1024
const REQUEST_MS = 30_000
const INVITATION_MS = 3_600_000

async function receive(stream: PeerStream): Promise<Record<string, unknown>> {
  const bytes = new Uint8Array(MAX_MESSAGE)
  let size = 0
  for await (const chunk of stream) {
    if (size + chunk.length > MAX_MESSAGE) throw new HashloomError('ERR_LIMIT', `${stream.peer} sent over 64 KiB`)
    bytes.set(chunk, size)
    size += chunk.length
  }
  return { ...(decodeValue(bytes.subarray(0, size), { name: `a message of ${stream.peer}` }) as object) }
}

async function send(stream: PeerStream, message: object): Promise<void> {
  await stream.write(encodeValue(message))
  await stream.end()
}

function abortedBy<Result>(
  stream: PeerStream,
  signal: AbortSignal | undefined,
  work: Promise<Result>,
): Promise<Result> {
  return work.finally(onAbort(signal, () => stream.abort(signal!.reason)))
}

export async function addKeeper(
  { network }: Context<'network'>,
  db: Database & WithMembers,
  server: string,
  options: AddKeeperOptions = {},
): Promise<void> {
  checkProtection('members.addKeeper', options)
  const { token, signal } = options
  if (token !== undefined && typeof token !== 'string') throw new HashloomError('ERR_INVALID', 'a token is a text')
  if (!network?.streams) throw new HashloomError('ERR_UNSUPPORTED', 'addKeeper needs a network such as libp2pNetwork()')
  const peer = await network.connect(server, { signal })
  const stream = await network.streams.open(peer, KEEP_PROTOCOL, { signal }).catch((cause) => {
    if (!hasCode(cause, 'ERR_UNSUPPORTED')) throw cause
    throw new HashloomError('ERR_DENIED', `${peer} takes no requests to keep a database`, { cause })
  })
  const ids = async (): Promise<string[]> => (await db.members.list()).map(({ id }) => id)
  let invitation: string | undefined
  let before: string[] = []
  try {
    before = await ids()
    invitation = await db.members.invite({ role: 'keeper', expiresIn: INVITATION_MS, peers: [server], signal })
    const definition = await Promise.all(
      [db.address, db.access.address].map((path) => db.log.block(path.split('/')[2]!)),
    )
    const asking = send(stream, { invitation, definition, token: token ?? null }).then(() => receive(stream))
    const { kept, code, reason } = await abortedBy(stream, signal, asking)
    if (kept === true) return
    const said = String(reason)
      .replace(/[^ -~]/g, '?')
      .slice(0, 300)
    throw new HashloomError(code === 'ERR_QUOTA' ? code : 'ERR_DENIED', `${peer} does not keep ${db.address}: ${said}`)
  } catch (error) {
    stream.abort()
    // The caller needs the first error.
    if (invitation) await takeBack(db, invitation, before).catch(() => {})
    throw error
  }
}

/** A server that was let in, and has then given the database up, must not stay a member. */
async function takeBack({ members }: WithMembers, invitation: string, before: readonly string[]): Promise<void> {
  await members.withdraw(invitation)
  const id = await invitationId(invitation)
  const { admitted = [] } = (await members.invitations()).find((each) => each.id === id) ?? {}
  for (const keeper of admitted) if (!before.includes(keeper)) await members.remove(keeper)
}

/** Answers one member. `busy` holds the addresses that other requests are about. */
export async function answerRequest(
  context: Context,
  accounts: Accounts,
  later: Later,
  busy: Set<string>,
  stream: PeerStream,
): Promise<void> {
  const { closing, options } = context
  const { invitation, definition, token } = await withSignal({ signal: closing, timeout: REQUEST_MS }, (signal) =>
    abortedBy(stream, signal, receive(stream)),
  )
  const refuse = (reason: string, code = 'ERR_DENIED'): Promise<void> => send(stream, { kept: false, code, reason })
  const described = await describeInvitation(invitation, definition).catch(() => undefined)
  if (described === undefined) return refuse('the request is malformed')
  const { address, owner } = described
  const answer = await options.keeper!.serves!({
    address,
    owner,
    peer: stream.peer,
    token: typeof token === 'string' ? token : undefined,
  })
  if (answer !== true && typeof (answer as { quota?: unknown } | null)?.quota !== 'number')
    return refuse('it does not serve this team')
  if (busy.has(address)) return refuse('it is answering another request for this database')

  busy.add(address)
  const isHere = async (): Promise<boolean> => (await later().databases.list()).some((each) => each.address === address)
  const stop = new AbortController()
  const overQuota = (refusal?: HashloomError): void => void (refusal && stop.abort(refusal))
  const terms = { owner, quota: typeof answer === 'object' ? answer.quota : undefined }
  let isNew = false
  try {
    isNew = !(await isHere())
    // Anybody who has seen a database can send its definition, so the terms of one that is kept stay as they are.
    if (isNew) await accounts.setTerms(address, terms)
    const { listeners } = await accounts.of(address)
    listeners.add(overQuota)
    const joining = (signal: AbortSignal) => later().join(invitation as string, { signal })
    const db = await withSignal({ signal: stop.signal, timeout: INVITATION_MS }, joining).finally(() =>
      listeners.delete(overQuota),
    )
    // With another role the server would hold a key, which its operator has not asked for.
    const isKept = accounts.keeping.has(address)
    // The node serves, so it goes on keeping the database without this handle.
    await db.close()
    if (!isKept) throw new HashloomError('ERR_DENIED', 'the invitation is not for a keeper')
  } catch (error) {
    if (isNew && !closing.aborted) {
      await later()
        .joins.cancel(address)
        .catch(() => {})
      if (await isHere()) await later().databases.drop(address)
      await accounts.remove(address)
    }
    return await refuse(messageOf(error), hasCode(error, 'ERR_QUOTA') ? 'ERR_QUOTA' : 'ERR_DENIED')
  } finally {
    busy.delete(address)
  }
  await send(stream, { kept: true })
}
