// Package locations keeps the storage locations beside the home location: folders and S3 buckets.
package locations
