// Package casestudy holds the models that "troth example" writes.
package casestudy

import "embed"

// Files has a folder for each case study, with its models and their companions.
//
//go:embed procurement/*.bpel procurement/*.wsdl procurement/*.ctlc procurement/*.contract wsba/*.csv wsat/*.rules asoap/*.rules tutorial/*.bpel tutorial/*.wsdl tutorial/*.csv
var Files embed.FS
