/** The curve's own, which has threads and a native binding here. */
export const batchVerifier: undefined = undefined
