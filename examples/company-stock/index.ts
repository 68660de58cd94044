export { Company, Stock } from "./company.js";
export { CompanyDetails, type CompanyRecord, DataPassFormat } from "./company-details.js";
export { CompanyStockError } from "./errors.js";
export { Field } from "./fields.js";
