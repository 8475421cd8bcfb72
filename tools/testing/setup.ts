import fc from 'fast-check'
import { seed } from './random.ts'

fc.configureGlobal({ seed })

// A user would see this on their terminal. As an uncaught error it fails the run.
process.on('warning', (warning) => {
  if (warning.name === 'MaxListenersExceededWarning') throw warning
})
