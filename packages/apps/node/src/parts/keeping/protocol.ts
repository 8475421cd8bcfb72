export const KEEP_PROTOCOL = '/hashloom/keep/1.0.0'
