import type { HashloomNode } from '@hashloom/node'
import { useEffect, useState, useSyncExternalStore } from 'react'
import { Failure } from './errors.tsx'
import { type Issues, options, type Project } from './issues.ts'
import { Join, Welcome } from './Welcome.tsx'
import { Workspace } from './Workspace.tsx'

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener)
  return () => removeEventListener('hashchange', listener)
}

/** The URL's fragment, which no server is sent, is empty, an invitation, or a project's address and a panel. */
export function App({ node }: { node: HashloomNode }) {
  const hash = useSyncExternalStore(onHashChange, () => location.hash.slice(1))
  const [, address, panel] = /^(\/orbitdb\/\w+)\/?(.*)/.exec(hash) ?? []
  if (address) return <Opened key={address} node={node} address={address} panel={panel!} />
  return hash === '' ? <Welcome node={node} /> : <Join key={hash} node={node} invitation={hash} />
}

async function open(node: HashloomNode, address: string): Promise<Project> {
  const isHere = (await node.databases.list()).some((each) => each.address === address)
  if (!isHere) throw new Error('This project is not on this device. Ask one of its admins for an invitation link.')
  return node.open<Issues>(address, { ...options, access: 'members' })
}

/** A project replicates for as long as it is open. */
function Opened({ node, address, panel }: { node: HashloomNode; address: string; panel: string }) {
  const [db, setDb] = useState<Project | Error>()
  useEffect(() => {
    const opening = open(node, address)
    opening.then(setDb, setDb)
    return () => void opening.then((opened) => opened.close()).catch(() => {})
  }, [node, address])
  if (db === undefined) return <p className="sheet">Opening…</p>
  return db instanceof Error ? <Failure error={db} /> : <Workspace db={db} self={node.identity.id} panel={panel} />
}
