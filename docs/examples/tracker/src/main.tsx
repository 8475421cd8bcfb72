import { browserNetwork } from '@hashloom/libp2p/browser'
import { createNode } from '@hashloom/node'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { App } from './App.tsx'
import { Boundary, Failure, Notice } from './errors.tsx'

declare global {
  /** The keeper's network address, which the server writes into the bundle. */
  const KEEPER: string
}

if (import.meta.env.PROD) void navigator.serviceWorker?.register('/offline.js')
// The device's keys are in the browser's storage, so ask it not to evict that.
void navigator.storage?.persist()

const root = createRoot(document.getElementById('root')!)
createNode({ directory: 'tracker', network: browserNetwork({ relays: [KEEPER] }) }).then(
  (node) =>
    root.render(
      <StrictMode>
        <Boundary>
          <App node={node} />
        </Boundary>
        <Notice />
      </StrictMode>,
    ),
  (error) => root.render(<Failure error={error} />),
)
