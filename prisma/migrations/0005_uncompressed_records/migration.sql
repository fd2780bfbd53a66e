-- These hold packed doubles, which PostgreSQL would spend time failing to compress.
ALTER TABLE iterate_duals ALTER packed SET STORAGE EXTERNAL;
ALTER TABLE task ALTER checkpoint SET STORAGE EXTERNAL, ALTER outcome SET STORAGE EXTERNAL;
