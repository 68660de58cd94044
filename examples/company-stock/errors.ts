/** The errors that CompanyStock raises. */
export enum CompanyStockError {
  /** `DataPassFormat` was set to a value that is none of its constants. */
  BadDataPassFormat = 2001,
  /** A line of the criteria is not a field, a comparison and a value. */
  BadCriteria = 2002,
}
