/**
 * The part of Spark Connect's protocol that the client uses. Field numbers are those of Spark 4; a field that is not
 * declared here is skipped when it arrives.
 */
export const PROTOCOL = `
syntax = "proto3";

message Empty {}
message UserContext { string user_id = 1; }
message Plan { oneof kind { Relation root = 1; Command command = 2; } }

message Relation {
  oneof kind { Read read = 2; Project project = 3; Filter filter = 4; Join join = 5; Sort sort = 7; Limit limit = 8;
    Aggregate aggregate = 9; Sql sql = 10; LocalRelation local_relation = 11; SubqueryAlias subquery_alias = 16;
    WithRelations with_relations = 41; Catalog catalog = 200; }
}
message SubqueryAlias { Relation input = 1; string alias = 2; }
message WithRelations { Relation root = 1; repeated Relation references = 2; }
message Filter { Relation input = 1; Expression condition = 2; }
message Limit { Relation input = 1; int32 limit = 2; }
message Project { Relation input = 1; repeated Expression expressions = 3; }
message Join {
  enum Type { unspecified = 0; inner = 1; full = 2; left = 3; right = 4; anti = 5; semi = 6; }
  Relation left = 1; Relation right = 2; Expression on = 3; Type type = 4;
}
message Aggregate {
  enum Type { unspecified = 0; groupBy = 1; }
  Relation input = 1; Type type = 2; repeated Expression keys = 3; repeated Expression items = 4;
}
message Sort { Relation input = 1; repeated SortOrder order = 2; bool is_global = 3; }
message SortOrder {
  enum Direction { noDirection = 0; ascending = 1; descending = 2; }
  enum Nulls { noPlace = 0; first = 1; last = 2; }
  Expression child = 1; Direction direction = 2; Nulls nulls = 3;
}
message Expression { ExpressionString expression_string = 4; }
message ExpressionString { string expression = 1; }
message Catalog { DropTempView drop_temp_view = 15; }
message DropTempView { string view_name = 1; }
message Sql { string query = 1; }
message LocalRelation { bytes data = 1; }
message Read { oneof kind { NamedTable named_table = 1; DataSource data_source = 2; } }
message NamedTable { string unparsed_identifier = 1; }
message DataSource { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }

message Command { oneof kind { WriteOperation write_operation = 2; CreateView create_view = 3; SqlCommand sql_command = 5; } }
message CreateView { Relation input = 1; string name = 2; bool replace = 4; }
message SqlCommand { Relation input = 6; }
message WriteOperation {
  enum Mode { unspecified = 0; append = 1; overwrite = 2; error = 3; }
  Relation input = 1;
  string source = 2;
  oneof target { string path = 3; SaveTable table = 4; }
  Mode mode = 5;
  repeated string partitioning_columns = 7;
  map<string, string> options = 9;
}
message SaveTable { enum Method { unspecified = 0; saveAsTable = 1; } string table_name = 1; Method save_method = 2; }

message DataType {
  oneof kind {
    Empty null = 1; Empty binary = 2; Empty boolean = 3; Empty byte = 4; Empty short = 5; Empty integer = 6;
    Empty long = 7; Empty float = 8; Empty double = 9; DecimalType decimal = 10; Empty string = 11; TextType char = 12;
    TextType var_char = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16;
    ArrayType array = 20; StructType struct = 21; MapType map = 22;
  }
}
message TextType { int32 length = 1; }
message DecimalType { int32 scale = 1; int32 precision = 2; }
message ArrayType { DataType element_type = 1; bool contains_null = 2; }
message MapType { DataType key_type = 1; DataType value_type = 2; bool value_contains_null = 3; }
message StructType { repeated StructField fields = 1; }
message StructField { string name = 1; DataType data_type = 2; bool nullable = 3; string metadata = 4; }

message ExecutePlanRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4; string observed_session_id = 8;
  Plan plan = 3; repeated RequestOption request_options = 5; string operation_id = 6;
}
message RequestOption { ReattachOptions reattach_options = 1; }
message ReattachOptions { bool reattachable = 1; }
message ExecutePlanResponse {
  string response_id = 13;
  ArrowBatch arrow_batch = 2;
  Empty result_complete = 14;
  ExecutionProgress execution_progress = 18;
}
message ArrowBatch { int64 row_count = 1; bytes data = 2; }
message ExecutionProgress { repeated Stage stages = 1; }
message Stage { int64 num_tasks = 2; int64 num_completed_tasks = 3; }

message ReattachExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4; string observed_session_id = 6;
  string operation_id = 3; string last_response_id = 5;
}
message ReleaseExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4; string observed_session_id = 7;
  string operation_id = 3; oneof release { Empty release_all = 5; ReleaseUntil release_until = 6; }
}
message ReleaseUntil { string response_id = 1; }
message ReleaseSessionRequest { string session_id = 1; UserContext user_context = 2; string client_type = 3; }

message ConfigRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4; string observed_session_id = 8;
  ConfigOperation operation = 3;
}
message ConfigOperation { ConfigSet set = 1; }
message ConfigSet { repeated KeyValue pairs = 1; }
message KeyValue { string key = 1; optional string value = 2; }
message ConfigResponse { string server_side_session_id = 4; }

message AnalyzePlanRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 3; string observed_session_id = 17;
  oneof analysis {
    Analysis schema = 4; Explain explain = 5; Analysis input_files = 9; Empty spark_version = 10; Ddl ddl_parse = 11;
  }
}
message Analysis { Plan plan = 1; }
message Explain { enum Mode { unspecified = 0; formatted = 5; } Plan plan = 1; Mode mode = 2; }
message Ddl { string text = 1; }
message AnalyzePlanResponse {
  SchemaResult schema = 2; ExplainResult explain = 3; FilesResult input_files = 7; VersionResult spark_version = 8;
  SchemaResult ddl_parse = 9;
}
message ExplainResult { string text = 1; }
message SchemaResult { DataType schema = 1; }
message FilesResult { repeated string files = 1; }
message VersionResult { string version = 1; }

message AddArtifactsRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 6; string observed_session_id = 7;
  oneof payload { BeginArtifact begin_chunk = 4; ArtifactChunk chunk = 5; }
}
message BeginArtifact { string name = 1; int64 total_bytes = 2; int64 num_chunks = 3; ArtifactChunk initial_chunk = 4; }
message ArtifactChunk { bytes data = 1; int64 crc = 2; }
message AddArtifactsResponse { repeated ArtifactSummary artifacts = 1; }
message ArtifactSummary { bool is_crc_successful = 2; }

message FetchErrorDetailsRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4; string observed_session_id = 5;
  string error_id = 3;
}
message FetchErrorDetailsResponse { repeated ErrorDetail errors = 2; }
message ErrorDetail { string message = 2; }

// google.rpc.Status, which a failed call carries in its trailers, with an ErrorInfo in each detail.
message Status { repeated StatusDetail details = 3; }
message StatusDetail { ErrorInfo info = 2; }
message ErrorInfo { map<string, string> metadata = 3; }
`

// The same messages as protobufjs takes and gives them, where the rest of the engine sees them.

export type Empty = Record<string, never>

export interface DataSource {
  readonly format: string
  readonly paths: readonly string[]
  readonly schema?: string
  readonly options: Readonly<Record<string, string>>
}

export interface ExpressionMessage {
  readonly expressionString: { readonly expression: string }
}

interface JoinMessage {
  readonly left: RelationMessage
  readonly right: RelationMessage
  readonly on: ExpressionMessage
  readonly type: 'inner' | 'full' | 'left' | 'right' | 'anti' | 'semi'
}

interface AggregateMessage {
  readonly input: RelationMessage
  readonly type: 'groupBy'
  readonly keys: readonly ExpressionMessage[]
  readonly items: readonly ExpressionMessage[]
}

interface SortOrder {
  readonly child: ExpressionMessage
  readonly direction: 'ascending' | 'descending'
  readonly nulls: 'first' | 'last'
}

export type RelationMessage =
  | { readonly sql: { readonly query: string } }
  | { readonly project: { input: RelationMessage; expressions: ExpressionMessage[] } }
  | { readonly filter: { readonly input: RelationMessage; readonly condition: ExpressionMessage } }
  | { readonly join: JoinMessage }
  | { readonly aggregate: AggregateMessage }
  | {
      readonly sort: { readonly input: RelationMessage; readonly order: readonly SortOrder[]; readonly isGlobal: true }
    }
  | { readonly limit: { readonly input: RelationMessage; readonly limit: number } }
  | { readonly subqueryAlias: { readonly input: RelationMessage; readonly alias: string } }
  | { readonly withRelations: { readonly root: RelationMessage; readonly references: readonly RelationMessage[] } }
  | { readonly catalog: { readonly dropTempView: { readonly viewName: string } } }
  | { readonly localRelation: { readonly data: Uint8Array } }
  | { readonly read: { readonly dataSource: DataSource } | { readonly namedTable: { unparsedIdentifier: string } } }

export interface WriteOperation {
  readonly input: RelationMessage
  readonly source?: string
  readonly path?: string
  readonly table?: { readonly tableName: string; readonly saveMethod: 'saveAsTable' }
  readonly mode: 'append' | 'overwrite' | 'error'
  readonly partitioningColumns?: readonly string[]
  readonly options?: Readonly<Record<string, string>>
}

export type Command =
  | { readonly writeOperation: WriteOperation }
  | { readonly createView: { readonly input: RelationMessage; readonly name: string; readonly replace: true } }
  | { readonly sqlCommand: { readonly input: RelationMessage } }

export type PlanMessage = { readonly root: RelationMessage } | { readonly command: Command }

export interface StructField {
  readonly name: string
  readonly dataType: DataType
  readonly nullable: boolean
  /** A JSON object, or empty. */
  readonly metadata: string
}

export interface DataType {
  /** The name of the one field that is set. It is missing for a type that is not declared above. */
  readonly kind?: string
  readonly char?: { readonly length: number }
  readonly varChar?: { readonly length: number }
  readonly decimal?: { readonly precision: number; readonly scale: number }
  readonly array?: { readonly elementType: DataType; readonly containsNull: boolean }
  readonly map?: { readonly keyType: DataType; readonly valueType: DataType; readonly valueContainsNull: boolean }
  readonly struct?: { readonly fields: readonly StructField[] }
}

export interface ExecuteResponse {
  readonly responseId: string
  readonly arrowBatch: { readonly rowCount: number; readonly data: Uint8Array } | null
  readonly resultComplete: Empty | null
  readonly executionProgress: { readonly stages: readonly { numTasks: number; numCompletedTasks: number }[] } | null
}
