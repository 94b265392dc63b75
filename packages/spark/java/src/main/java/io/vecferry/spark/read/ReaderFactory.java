package io.vecferry.spark.read;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.arrow.BatchDecoder;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.Notices;
import io.vecferry.spark.worker.Target;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.CollectionAccumulator;

/** Travels to the executors, and reads each partition through a worker there. */
final class ReaderFactory implements PartitionReaderFactory {
  private static final long serialVersionUID = 1L;

  private final CollectionAccumulator<String> notices = Notices.register();
  private final Target target;
  private final String scan;
  private final StructType columns;
  private final int counts;

  ReaderFactory(Target target, String scan, StructType columns, int counts) {
    this.target = target;
    this.scan = scan;
    this.columns = columns;
    this.counts = counts;
  }

  @Override
  public boolean supportColumnarReads(InputPartition partition) {
    return counts == 0;
  }

  @Override
  public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition partition) {
    BatchDecoder decoder = new BatchDecoder(columns);
    return new BatchReader(decoder, start(partition));
  }

  @Override
  public PartitionReader<InternalRow> createReader(InputPartition partition) {
    return new CountReader(start(partition), counts);
  }

  private Exchange start(InputPartition partition) {
    ObjectNode request = target.request("read").put("scan", scan);
    return new Exchange(request.put("partition", ((Partition) partition).text), notices::add);
  }

  /** One of the worker's partitions, unread. */
  static final class Partition implements InputPartition {
    private static final long serialVersionUID = 1L;

    private final String text;

    Partition(String text) {
      this.text = text;
    }
  }
}
