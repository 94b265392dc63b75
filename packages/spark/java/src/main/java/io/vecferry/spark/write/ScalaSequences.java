package io.vecferry.spark.write;

import io.vecferry.spark.VecferryException;
import java.util.ArrayList;
import java.util.List;

/**
 * A Seq is one class in Scala 2.12 and another in 2.13, so a method that returns one is called by
 * name.
 */
final class ScalaSequences {
  private ScalaSequences() {}

  static List<Object> call(Object receiver, String method) {
    try {
      Object sequence = receiver.getClass().getMethod(method).invoke(receiver);
      scala.collection.Iterator<?> iterator =
          (scala.collection.Iterator<?>)
              scala.collection.Iterable.class.getMethod("iterator").invoke(sequence);

      List<Object> items = new ArrayList<>();
      while (iterator.hasNext()) {
        items.add(iterator.next());
      }
      return items;
    } catch (ReflectiveOperationException error) {
      throw new VecferryException(
          "unsupported",
          "This release of Spark has no method "
              + method
              + " in "
              + receiver.getClass().getName()
              + ".",
          error);
    }
  }
}
