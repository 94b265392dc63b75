import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;

/**
 * Checks a jar against the Spark on the class path: each method that it calls must exist, and each
 * of its classes must implement all its abstract methods. It prints each problem, and then how many
 * calls it checked.
 */
public final class LinkCheck extends ClassVisitor {
  private int calls;

  private LinkCheck() {
    super(Opcodes.ASM9);
  }

  /** The argument is the jar's path. */
  public static void main(String[] arguments) throws Exception {
    LinkCheck check = new LinkCheck();
    try (JarFile jar = new JarFile(arguments[0])) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().endsWith(".class")) {
          ClassReader reader = new ClassReader(jar.getInputStream(entry));
          reader.accept(check, 0);
          checkImplemented(load(reader.getClassName()));
        }
      }
    }
    System.out.println(check.calls);
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    return new MethodVisitor(Opcodes.ASM9) {
      @Override
      public void visitMethodInsn(
          int opcode, String owner, String called, String type, boolean isInterface) {
        if (owner.matches("(org|com/fasterxml|scala)/.*")) {
          calls++;
          if (load(owner).isInterface() != isInterface
              || !members(load(owner)).contains(called + type)) {
            System.out.println("missing: " + owner + "." + called + type);
          }
        }
      }
    };
  }

  private static void checkImplemented(Class<?> type) {
    Set<String> defaults = new HashSet<>();
    for (Method method : type.getMethods()) {
      // Two interfaces that each have a default for one method leave it unimplemented.
      boolean isMissing =
          Modifier.isAbstract(method.getModifiers())
              || (method.isDefault() && !defaults.add(signature(method)));
      if (isMissing && !Modifier.isAbstract(type.getModifiers())) {
        System.out.println("not implemented by " + type.getName() + ": " + method);
      }
    }
  }

  private static List<String> members(Class<?> type) {
    List<String> members = new ArrayList<>();
    for (Method method : type.getMethods()) {
      members.add(signature(method));
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      members.add("<init>" + descriptor(void.class, constructor.getParameterTypes()));
    }
    return members;
  }

  private static String signature(Method method) {
    return method.getName() + descriptor(method.getReturnType(), method.getParameterTypes());
  }

  private static String descriptor(Class<?> result, Class<?>[] parameters) {
    return MethodType.methodType(result, parameters).toMethodDescriptorString();
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name.replace('/', '.'), false, LinkCheck.class.getClassLoader());
    } catch (ClassNotFoundException error) {
      throw new IllegalStateException(error);
    }
  }
}
