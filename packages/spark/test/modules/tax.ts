export const withTax = (amount: number, rate: number): number => {
  if (amount < 0) throw new RangeError(`a negative amount, ${amount}`)
  return Math.round(amount * (1 + rate))
}
