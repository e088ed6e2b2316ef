// Each of the package's ES modules imports this before the library, to offer the class that `import` gives.
import { Decimal } from 'decimal.js'
import { prefer } from './decimal.cjs'

prefer(Decimal)
