// Installs the dependencies if any is missing, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { manifest, root } from './project.mjs'

const names = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies })

if (!names.every(name => existsSync(join(root, 'node_modules', name, 'package.json')))) {
  console.error('Installing the dependencies…')
  // Every tool comes ready to run, and the caller builds only what it needs.
  execSync('npm install --include=dev --no-save --ignore-scripts --no-audit --no-fund --loglevel=error', {
    cwd: root,
    stdio: 'inherit',
  })
}
